form Align with the TextGrid
    comment A language code such as en or de, or ipa. The channel is mix, each or a number.
    word Language en
    boolean IPA 0
    word Channel mix
    comment The model is default, precise, or the path of your own.
    sentence Model default
endform
@segmenterWith: selected ("Sound"), selected ("TextGrid"), "align", "", language$, iPA, channel$, model$, 0, 0
selectObject: segmenterWith.grid

include run.praat
