# For scripts: the default model. The menu has this form with a choice of model.
form Align with the TextGrid
    comment A language code such as en or de, or ipa. The channel is mix, each or a number.
    word Language en
    boolean IPA 0
    word Channel mix
endform
@segmenter: selected ("Sound"), selected ("TextGrid"), "align", "", language$, iPA, channel$
selectObject: segmenter.grid

include run.praat
