#set page(paper: "a4", margin: 2.3cm, numbering: "1")
#set text(font: "New Computer Modern", size: 10.5pt, hyphenate: false)
#set par(justify: true)
#set table(stroke: (_, y) => if y == 0 { (top: 0.8pt, bottom: 0.4pt) }, inset: (x: 5pt, y: 3.5pt))
#show table: set text(size: 9pt)
#show table: set par(justify: false)
#show table: it => block(stroke: (bottom: 0.8pt), it)
#show figure.where(kind: table): set block(breakable: true)
#show figure.caption: set text(size: 9pt)
#show regex("\\S{1,8}/\\S{1,8}"): box
#show "·": it => h(-0.22em) + it + h(-0.22em)
#show heading: set block(above: 1.4em, below: 0.8em)
#show math.equation.where(block: true): set align(left)
#show math.equation.where(block: true): it => pad(left: 1em, it)
#show math.equation.where(block: true): set block(breakable: true)
#let horizontalrule = line(length: 100%, stroke: 0.4pt)
$if(title)$
#align(center, text(size: 17pt)[$title$])
$endif$

$body$
