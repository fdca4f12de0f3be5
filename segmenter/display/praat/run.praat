# Runs segmenter on one Sound, and leaves its TextGrid in .grid.
# .labels is a TextGrid with the transcript, or 0. No shell reads the command line.
procedure segmenter: .sound, .labels, .command$, .text$, .language$, .ipa, .channel$
    @segmenterWith: .sound, .labels, .command$, .text$, .language$, .ipa, .channel$, "default", 0, 0
    .grid = segmenterWith.grid
endproc

# If .to is after .from, only that stretch of .labels is aligned again. The two objects are then copies, which a failure removes.
procedure segmenterWith: .sound, .labels, .command$, .text$, .language$, .ipa, .channel$, .model$, .from, .to
    if index_regex (.channel$, "^(mix|each|[1-9][0-9]?)$") = 0
        exitScript: "The channel must be mix, each or a number.", newline$
    endif
    # The path is kept in a file, because Praat would expand any 'quotes' in a script's own text.
    .python$ = readFile$ ("python.txt")
    .folder$ = temporaryDirectory$ + "/segmenter-" + fixed$ (randomInteger (1, 1e12), 0)
    createDirectory: .folder$
    selectObject: .sound
    .name$ = selected$ ("Sound")
    .start = Get start time
    .copy = Copy: "copy"
    .peak = Get absolute extremum: 0, 0, "none"
    if .peak > 0.99
        Scale peak: 0.99
    endif
    Save as 32-bit WAV file: .folder$ + "/sound.wav"
    removeObject: .copy
    # An option that is not wanted is replaced by a harmless one.
    .keep$ = "--jobs=1"
    if .labels
        selectObject: .labels
        .copy = Copy: "copy"
        Shift times by: -.start
        Save as text file: .folder$ + "/sound.TextGrid"
        removeObject: .copy
        .keep$ = "--keep-tiers"
    else
        writeFileLine: .folder$ + "/sound.txt", .text$
    endif
    .alphabet$ = if .ipa then "--ipa" else "--jobs=1" fi
    .which$ = if .channel$ = "mix" then "--jobs=1" else "--channel=" + .channel$ fi
    .chosen$ = if .model$ = "default" or .model$ = "" then "--jobs=1" else "--model=" + .model$ fi
    .between$ = if .to > .from then "--between" else "--jobs=1" fi
    .from$ = if .to > .from then string$ (max (0, .from - .start)) else "--jobs=1" fi
    .to$ = if .to > .from then string$ (.to - .start) else "--jobs=1" fi
    nocheck runSubprocess: .python$, "-P", "-m", "segmenter", .command$, .folder$ + "/sound.wav", "-o", .folder$ + "/result.TextGrid", "--report", .folder$ + "/report.json", "--language=" + .language$, .alphabet$, .which$, .keep$, .chosen$, .between$, .from$, .to$
    .grid = 0
    .reason$ = "It could not be run. Check the language code and the model, and that their extras are installed; or install the plug-in again with: segmenter praat-plugin"
    if fileReadable (.folder$ + "/result.TextGrid")
        .grid = Read from file: .folder$ + "/result.TextGrid"
        Rename: .name$
        Shift times by: .start
    elsif fileReadable (.folder$ + "/report.json")
        .reason$ = extractLine$ (readFile$ (.folder$ + "/report.json"), """reason"": """)
        .reason$ = replace_regex$ (replace$ (.reason$, "\""", """", 0), "^.*sound\.wav: |""\}$", "", 0)
    endif
    deleteFile: .folder$ + "/sound.wav"
    deleteFile: .folder$ + "/sound.txt"
    deleteFile: .folder$ + "/sound.TextGrid"
    deleteFile: .folder$ + "/result.TextGrid"
    deleteFile: .folder$ + "/report.json"
    deleteFile: .folder$ + "/.segmenter/result.TextGrid.json"
    deleteFile: .folder$ + "/.segmenter"
    deleteFile: .folder$
    if .grid = 0
        selectObject: .sound
        if .to > .from
            removeObject: .sound, .labels
        endif
        exitScript: "segmenter failed on ", .name$, ": ", .reason$, newline$
    endif
endproc
