# For scripts: English, with no questions asked.
form Align with text
    text Transcript
endform
@segmenter: selected ("Sound"), 0, "align", transcript$, "en", 0, "mix"
selectObject: segmenter.grid

include run.praat
