# For scripts: English, with no questions asked.
sounds# = selected# ("Sound")
grids# = zero# (size (sounds#))
for index to size (sounds#)
    @segmenter: sounds# [index], 0, "segment", "", "en", 0, "mix"
    grids# [index] = segmenter.grid
endfor
selectObject: grids#

include run.praat
