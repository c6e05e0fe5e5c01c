//! The calendar behind `__DATE__`, `__TIME__` and `__TIMESTAMP__`.

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
/// 1970 began on a Thursday.
const WEEKDAYS: [&str; 7] = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"];
const SECONDS_PER_DAY: u64 = 86_400;
/// The last day of the year 9999, counted from the first of 1970.
const LAST_DAY: u64 = 2_932_896;

/// A date and time in UTC.
pub(super) struct Moment {
    year: u64,
    month: &'static str,
    day: u64,
    weekday: &'static str,
    seconds: u64,
}

impl Moment {
    /// `clock` is in seconds since 1970.
    pub fn new(clock: u64) -> Moment {
        let days = (clock / SECONDS_PER_DAY).min(LAST_DAY);
        let mut year = 1970;
        let mut month = 0;
        let mut day = days;
        while day >= days_in(year, month) {
            day -= days_in(year, month);
            month += 1;
            if month == MONTHS.len() {
                month = 0;
                year += 1;
            }
        }
        Moment {
            year,
            month: MONTHS[month],
            day: day + 1,
            weekday: WEEKDAYS[(days % 7) as usize],
            seconds: clock % SECONDS_PER_DAY,
        }
    }

    /// As in `Mar  3 2000`.
    pub fn date(&self) -> String {
        format!("{} {:2} {}", self.month, self.day, self.year)
    }

    /// As in `01:02:03`.
    pub fn time(&self) -> String {
        let minutes = self.seconds / 60;
        format!(
            "{:02}:{:02}:{:02}",
            minutes / 60,
            minutes % 60,
            self.seconds % 60
        )
    }

    /// As in `Fri Mar  3 01:02:03 2000`.
    pub fn timestamp(&self) -> String {
        format!(
            "{} {} {:2} {} {}",
            self.weekday,
            self.month,
            self.day,
            self.time(),
            self.year
        )
    }
}

/// The length of a month, counted from 0.
fn days_in(year: u64, month: usize) -> u64 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        1 if is_leap => 29,
        1 => 28,
        3 | 5 | 8 | 10 => 30,
        _ => 31,
    }
}
