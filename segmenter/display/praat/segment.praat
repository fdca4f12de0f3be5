sounds# = selected# ("Sound")
grids# = zero# (size (sounds#))
for index to size (sounds#)
    @segmenter: sounds# [index], "segment", ""
    grids# [index] = segmenter.grid
endfor
selectObject: grids#

include run.praat
