# Generated from mlx's picocli model; do not edit.

function __mlx_verb_is
    set -l words (commandline -opc)
    test "$words[2]" = "$argv[1]"
end

complete -c mlx -n '__mlx_verb_is ""' -l help -d 'List the verbs'
complete -c mlx -n '__mlx_verb_is ""' -l version -d 'Name the release'
complete -c mlx -n '__mlx_verb_is help' -f -a 'plot shell server'

complete -c mlx -n '__mlx_verb_is ""' -f -a plot -d 'Draw a table as a chart, to PNG, SVG or the terminal.'
complete -c mlx -n '__mlx_verb_is plot; and __fish_is_nth_token 2' -f -a 'bar pie hist density box scatter line heatmap'
complete -c mlx -n '__mlx_verb_is plot' -s x -l x -x -d 'The categories, or the values along the bottom'
complete -c mlx -n '__mlx_verb_is plot' -s y -l y -x -d 'The values; in a heatmap, the rows'
complete -c mlx -n '__mlx_verb_is plot' -l by -x -d 'A series for each value of this'
complete -c mlx -n '__mlx_verb_is plot' -l facet -x -d 'A panel for each value of this'
complete -c mlx -n '__mlx_verb_is plot' -l value -x -d 'The column to sum or average'
complete -c mlx -n '__mlx_verb_is plot' -l stat -x -a 'count sum mean' -d 'count, sum, mean (default: mean, sum in a pie, or count without values)'
complete -c mlx -n '__mlx_verb_is plot' -l label -x -d 'Name a scatter plot\'s points'
complete -c mlx -n '__mlx_verb_is plot' -l bins -x -d 'The bins of a histogram or a line'
complete -c mlx -n '__mlx_verb_is plot' -l top -x -d 'Draw only the N largest bars (default: 60) or slices (10)'
complete -c mlx -n '__mlx_verb_is plot' -l sort -d 'Put the largest bars or slices first'
complete -c mlx -n '__mlx_verb_is plot' -l panels -d 'Give each of several columns its own panel'
complete -c mlx -n '__mlx_verb_is plot' -l points -x -d 'Sample a scatter plot down to N points (default: 5000)'
complete -c mlx -n '__mlx_verb_is plot' -l seed -x -d 'The sample\'s seed (default: 42)'
complete -c mlx -n '__mlx_verb_is plot' -l title -x -d 'The chart\'s title'
complete -c mlx -n '__mlx_verb_is plot' -l x-title -x -d 'The name of the x axis'
complete -c mlx -n '__mlx_verb_is plot' -l y-title -x -d 'The name of the y axis'
complete -c mlx -n '__mlx_verb_is plot' -l legend-title -x -d 'The legend\'s heading'
complete -c mlx -n '__mlx_verb_is plot' -l size -x -d 'The picture\'s size in pixels (default: a slide, or more if labels need it)'
complete -c mlx -n '__mlx_verb_is plot' -s o -l out -l plot -r -d 'Write FILE.png or FILE.svg (default: text on stdout)'
complete -c mlx -n '__mlx_verb_is plot' -l to -x -a 'png svg text' -d 'The output\'s format: png, svg, text'
complete -c mlx -n '__mlx_verb_is plot' -s q -l quiet -d 'Report errors only'
complete -c mlx -n '__mlx_verb_is plot' -s v -l verbose -d 'Add Spark\'s log and stack traces'
complete -c mlx -n '__mlx_verb_is plot' -l master -x -d 'Run on this Spark cluster (default: $MLX_MASTER)'
complete -c mlx -n '__mlx_verb_is plot' -l conf -x -d 'Set a Spark property'
complete -c mlx -n '__mlx_verb_is plot' -s h -l help -d 'Show this help'

complete -c mlx -n '__mlx_verb_is ""' -f -a shell -d 'Work interactively, with history and completion of column names.'
complete -c mlx -n '__mlx_verb_is shell' -s h -l help -d 'Show this help'

complete -c mlx -n '__mlx_verb_is ""' -f -a server -d 'Show or stop the resident JVM.'
complete -c mlx -n '__mlx_verb_is server; and __fish_is_nth_token 2' -f -a 'status stop'
complete -c mlx -n '__mlx_verb_is server' -l json -d 'Print an array with an object for each server'
complete -c mlx -n '__mlx_verb_is server' -s q -l quiet -d 'Report errors only'
complete -c mlx -n '__mlx_verb_is server' -s h -l help -d 'Show this help'
