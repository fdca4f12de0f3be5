# In the TextGrid editor: select the first doubt after the cursor or the selection's start.
selection_start = Get start of selection
selection_end = Get end of selection
@editorsGrid
grid = editorsGrid.grid
endeditor
selectObject: grid
first = Get start time
last = Get end time
start = undefined
tiers = Get number of tiers
for tier to tiers
    name$ = Get tier name: tier
    has_intervals = Is interval tier: tier
    if has_intervals and index_regex (name$, "^doubts(-\d+)?$")
        intervals = Get number of intervals: tier
        for interval to intervals
            label$ = Get label of interval: tier, interval
            time = Get start time of interval: tier, interval
            is_ahead = time > selection_start or (time = selection_start and selection_end = selection_start)
            if label$ <> "" and is_ahead and (start = undefined or time < start)
                start = time
                end = Get end time of interval: tier, interval
            endif
        endfor
    endif
endfor
if start = undefined
    exitScript: "There is no doubt after this point.", newline$
endif
editor: grid
Zoom: max (first, start - 1), min (last, end + 1)
Select: start, end

include editor.praat
