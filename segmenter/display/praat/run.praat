# Runs segmenter on one Sound, and leaves its TextGrid in .grid.
# Only fixed names reach the command line, and no shell reads it.
procedure segmenter: .sound, .command$, .text$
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
    writeFileLine: .folder$ + "/sound.txt", .text$
    nocheck runSubprocess: .python$, "-P", "-m", "segmenter", .command$, .folder$ + "/sound.wav", "-o", .folder$, "--report", .folder$ + "/report.json"
    .grid = 0
    .reason$ = "It could not be run. Install the plug-in again with: segmenter praat-plugin"
    if fileReadable (.folder$ + "/sound.TextGrid")
        .grid = Read from file: .folder$ + "/sound.TextGrid"
        Rename: .name$
        Shift times by: .start
    elsif fileReadable (.folder$ + "/report.json")
        .reason$ = extractLine$ (readFile$ (.folder$ + "/report.json"), """reason"": """)
        .reason$ = replace_regex$ (replace$ (.reason$, "\""", """", 0), "^.*sound\.wav: |""\}$", "", 0)
    endif
    deleteFile: .folder$ + "/sound.wav"
    deleteFile: .folder$ + "/sound.txt"
    deleteFile: .folder$ + "/sound.TextGrid"
    deleteFile: .folder$ + "/report.json"
    deleteFile: .folder$ + "/.segmenter/sound.TextGrid.json"
    deleteFile: .folder$ + "/.segmenter"
    deleteFile: .folder$
    if .grid = 0
        selectObject: .sound
        exitScript: "segmenter failed on ", .name$, ": ", .reason$, newline$
    endif
endproc
