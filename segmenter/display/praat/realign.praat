# In the TextGrid editor: align the selected stretch again, from the words that stand in it.
form Realign selection
    comment Correct the words first. Everything outside the selection stays as it is.
    word Language en
    sentence Model default
endform
# Seconds that the model hears on either side, and within which two boundaries are one.
context = 3
same = 1e-6

selection_start = Get start of selection
selection_end = Get end of selection
if selection_end <= selection_start
    exitScript: "Select the words to align again.", newline$
endif
@editorsGrid
grid = editorsGrid.grid
Select: selection_start - context, selection_end + context
start = Get start of selection
end = Get end of selection
nocheck Extract selected sound (preserve times)
Select: selection_start, selection_end
endeditor
if numberOfSelected ("Sound") <> 1
    exitScript: "Open the TextGrid together with its Sound.", newline$
endif
sound = selected ("Sound")
selectObject: grid
part = Extract part: start, end, "yes"
@segmenterWith: sound, part, "align", "", language$, 0, "mix", model$, selection_start, selection_end
result = segmenterWith.grid
selectObject: result
tiers = Get number of tiers
for tier to tiers
    @copyChanges: tier
endfor
removeObject: sound, part, result
selectObject: grid

# The result has the TextGrid's tiers in their order, and perhaps new ones among them.
procedure copyChanges: .tier
    selectObject: result
    .name$ = Get tier name: .tier
    .has_intervals = Is interval tier: .tier
    selectObject: grid
    .count = Get number of tiers
    .own$ = ""
    if .tier <= .count
        .own$ = Get tier name: .tier
    endif
    if .own$ <> .name$
        Insert interval tier: .tier, .name$
    endif
    if .has_intervals
        @boundariesOf: grid, .tier
        .old# = boundariesOf.times#
        @boundariesOf: result, .tier
        .new# = boundariesOf.times#
        selectObject: grid
        for .at to size (.old#)
            if .old# [.at] <> start and min (abs# (.new# - .old# [.at])) > same
                Remove boundary at time: .tier, .old# [.at]
            endif
        endfor
        for .at to size (.new#)
            if .new# [.at] <> start and min (abs# (.old# - .new# [.at])) > same
                Insert boundary: .tier, .new# [.at]
            endif
        endfor
        @copyLabels: .tier
    endif
endproc

# Those inside the part, and its start, so that there is always one.
procedure boundariesOf: .grid, .tier
    selectObject: .grid
    .first = Get high interval at time: .tier, start + 0.001
    .last = Get low interval at time: .tier, end - 0.001
    .times# = zero# (.last - .first + 1)
    .times# [1] = start
    for .interval from .first + 1 to .last
        .times# [.interval - .first + 1] = Get start time of interval: .tier, .interval
    endfor
endproc

procedure copyLabels: .tier
    selectObject: result
    .intervals = Get number of intervals: .tier
    for .interval to .intervals
        selectObject: result
        .label$ = Get label of interval: .tier, .interval
        .left = Get start time of interval: .tier, .interval
        .right = Get end time of interval: .tier, .interval
        if .right > selection_start - 0.01 and .left < selection_end + 0.01
            selectObject: grid
            .own = Get interval at time: .tier, (.left + .right) / 2
            Set interval text: .tier, .own, .label$
        endif
    endfor
endproc

include editor.praat
include run.praat
