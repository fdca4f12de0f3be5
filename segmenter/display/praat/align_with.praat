# For scripts: the default model. The menu has this form with a choice of model.
form Align with text
    text Transcript
    comment A language code such as en or de, or ipa. The channel is mix, each or a number.
    word Language en
    boolean IPA 0
    word Channel mix
endform
@segmenter: selected ("Sound"), 0, "align", transcript$, language$, iPA, channel$
selectObject: segmenter.grid

include run.praat
