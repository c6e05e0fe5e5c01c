/* Leaving a cell early: errors, breakpoints and faults.
 *
 * Rust enters C only through _mc_call, which holds the jump target, and a failure in Rust becomes a jump
 * only once Rust has returned. So no longjmp crosses a Rust frame. */
#include "support.h"

#include <execinfo.h>
#include <signal.h>

enum { MOST_FRAMES = 48 };

static Host *host;
static int to_supervisor, from_supervisor;
static jmp_buf *landing;
static int may_pause;

/* Names the calls that are under way. It allocates nothing, since the heap may be damaged. */
static void report_frames(void) {
    static char line[MOST_FRAMES * 64];
    void *addresses[MOST_FRAMES];
    int count = backtrace(addresses, MOST_FRAMES), used = sprintf(line, "frames");
    for (int index = 0; index < count; index++) {
        Dl_info object;
        const char *name = dladdr(addresses[index], &object) ? strrchr(object.dli_fname, '/') : NULL;
        if (!name || strncmp(name, "/cell", 5) != 0) continue;
        used += sprintf(line + used, " %.24s:%tx", name + 1, (char *)addresses[index] - (char *)object.dli_fbase);
    }
    line[used++] = '\n';
    (void)!write(to_supervisor, line, used);
}

static void end_by_signal(int number) {
    report_frames();
    raise(number);
}

void _mc_start(Host *rust, int reports, int replies) {
    static char spare_stack[1 << 16];
    const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGINT, SIGXFSZ};
    struct sigaction action = {.sa_handler = end_by_signal, .sa_flags = SA_ONSTACK | SA_RESETHAND};
    void *unused;
    host = rust, to_supervisor = reports, from_supervisor = replies;
    setvbuf(stdout, NULL, _IONBF, 0);
    /* The first backtrace loads the unwinder, which a signal handler must not have to do. */
    backtrace(&unused, 1);
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    for (size_t index = 0; index < sizeof fatal / sizeof *fatal; index++) sigaction(fatal[index], &action, NULL);
}

void _mc_begin_cell(int pauses) { may_pause = pauses; }

/* Tells whether the function returned. */
int _mc_call(exp_to_exp *function, expptr argument, expptr *result) {
    jmp_buf here, *outer = landing;
    if (setjmp(here)) return landing = outer, 0;
    landing = &here;
    *result = function(argument);
    return landing = outer, 1;
}

Word _mc_ask(const char *operation, Word first, Word second, Word third) {
    Word arguments[] = {first, second, third}, result;
    enum Answer answer = host(operation, arguments, &result);
    if (answer == ANSWERED) return result;
    if (answer == FAILED) report_frames();
    longjmp(*landing, 1);
}

void berror(const char *message) {
    ASK("berror", message, 0, 0);
    abort();
}

void match_failure(expptr subject, expptr patterns) {
    ASK("match_failure", subject, patterns, 0);
    abort();
}

void NIDE(void) { berror("the cell was abandoned"); }

void breakpt(const char *message) {
    char reply = 'c';
    printf("breakpt: %s\n", message);
    if (!may_pause) return;
    report_frames();
    (void)!write(to_supervisor, "paused\n", 7);
    (void)!read(from_supervisor, &reply, 1);
    if (reply != 'c') NIDE();
}

void cbreak(void) {}
