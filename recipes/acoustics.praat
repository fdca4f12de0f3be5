# What `measure --acoustics` computes for each phone, as a plain Praat script.
form Acoustics
    sentence Sound
    sentence Grid
    natural Tier 3
    positive Floor 75
    positive Ceiling 600
    positive Formant_ceiling 5500
endform
sound = Read from file: sound$
pitch = To Pitch: 0.01, floor, ceiling
selectObject: sound
intensity = To Intensity: floor, 0.01, "yes"
selectObject: sound
formant = To Formant (burg): 0.01, 5, formant_ceiling, 0.025, 50
grid = Read from file: grid$
count = Get number of intervals: tier
for number to count
    selectObject: grid
    label$ = Get label of interval: tier, number
    if label$ <> "" and label$ <> "<garbage>"
        start = Get start time of interval: tier, number
        end = Get end time of interval: tier, number
        selectObject: pitch
        f0 = Get quantile: start, end, 0.5, "Hertz"
        low = Get minimum: start, end, "Hertz", "none"
        high = Get maximum: start, end, "Hertz", "none"
        selectObject: intensity
        level = Get mean: start, end, "energy"
        selectObject: formant
        for n to 3
            f [n] = Get value at time: n, (start + end) / 2, "hertz", "linear"
        endfor
        appendInfoLine: f0, " ", 12 * log2 (high / low), " ", level, " ", f [1], " ", f [2], " ", f [3]
    endif
endfor
