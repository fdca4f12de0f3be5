form Syllables and phones
    comment A language code such as en or de, or any. The channel is mix, each or a number.
    word Language en
    boolean IPA 0
    word Channel mix
    comment The model is default, precise, or the path of your own.
    sentence Model default
endform
sounds# = selected# ("Sound")
grids# = zero# (size (sounds#))
for index to size (sounds#)
    @segmenterWith: sounds# [index], 0, "segment", "", language$, iPA, channel$, model$, 0, 0
    grids# [index] = segmenterWith.grid
endfor
selectObject: grids#

include run.praat
