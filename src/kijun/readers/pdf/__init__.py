"""Ruled PDF: what each page draws, the cells that its rules enclose, and the text in them."""
