# For scripts: the default model. The menu has this form with a choice of model.
form Syllables and phones
    comment A language code such as en or de, or any. The channel is mix, each or a number.
    word Language en
    boolean IPA 0
    word Channel mix
endform
sounds# = selected# ("Sound")
grids# = zero# (size (sounds#))
for index to size (sounds#)
    @segmenter: sounds# [index], 0, "segment", "", language$, iPA, channel$
    grids# [index] = segmenter.grid
endfor
selectObject: grids#

include run.praat
