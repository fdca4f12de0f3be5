form Align with text
    text Transcript
endform
@segmenter: selected ("Sound"), "align", transcript$
selectObject: segmenter.grid

include run.praat
