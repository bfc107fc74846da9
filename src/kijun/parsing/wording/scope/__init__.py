"""The fourth stage: decides how an outline's statements are joined, and how far each modifier reaches.

Japanese has no fixed precedence of "and" over "or", and a modifier that is written once may be meant for one
value or for several. So this package never assumes. Wherever the words could be taken in two ways, it puts
a question, and the cell is read only if a rule answers it.

- questions.py has every question, with the refusal that is given when no rule answers.
- rules.py is the one table of rules. Each has its logic, its ruling and a cell that cannot be read
  without it.
- referee.py looks a question up in that table, and remembers which rules a reading leaned on.

The other modules walk the outline, put the questions and act on the rulings. From the outside in:

- whole_cell.py starts the walk, and checks what can only be seen in the finished tree.
- arranging.py brings equivalent word orders into one, and cuts statements into sections.
- sections.py reads lists of sections, down to sentences.
- sentences.py joins the conditions of one sentence.
- siblings.py looks for whatever one condition has and its neighbour lacks.
- terms.py reads one statement, with the help of limits.py, annexes.py and notes.py.
- covering.py attaches a modifier to a part, unless that contradicts what the part already says.

parts.py has the types that they share.
"""
