export const KEYWORDS = new Set(
  `auto break case char const continue default defined do double else enum
   extern float for goto if inline int long register restrict return short
   signed sizeof static struct switch typedef union unsigned void volatile
   while __VA_ARGS__ __VA_OPT__ _Pragma _Static_assert`.split(/\s+/),
);
