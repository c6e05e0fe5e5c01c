/*
# Trees and macros in MetaC

MetaC is C with syntax trees as values. **Shift+Enter** runs a cell, and its
steps appear in the stepper. These cells only handle trees, so they run in
your browser.
*/

`{hello world}

/*
A backquote builds a tree, and `$` puts a value into it. Globals are arrays.
*/

expptr pet[0] = `{Ginger the cat};

`{${pet[0]} has ${int_exp(3 * 3)} lives}

/*
Trees are interned: the same shape is the same pointer.
*/

int_exp(`{f(a + b)} == `{f( a+b )})

/*
`ucase` takes a tree apart. This differentiates by `x`.
*/

expptr derive(expptr e){
  ucase{e;
    {$a + $b}:{return `{${derive(a)} + ${derive(b)}};}
    {$a * $b}:{return `{(${derive(a)}) * $b + $a * (${derive(b)})};}
    {x}:{return `{1};}
    {$any}:{return `{0};}}
  return NULL;}

derive(`{x * x + 3})

/*
A macro is C that runs while a cell is expanded.
*/

umacro{repeat($count){$body}}{
  expptr i = gensym("i");
  return `{for(int $i = 0; $i < $count; $i++){$body}};}

macroexpand(`{repeat(3){knock();}})

repeat(3){printf("knock ");}

/*
In a nested backquote, each backslash postpones a `$` by one level.
*/

`{`{${pet[0]} meets \$guest}}
