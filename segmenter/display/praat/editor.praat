# Leaves the number of the editor's TextGrid in .grid.
procedure editorsGrid
    .info$ = Editor info
    .grid = number (replace_regex$ (extractLine$ (.info$, "Editor name:"), "^\s*(\d+)\..*", "\1", 1))
endproc
