#compdef xsift

local -a subcommands=(
  'table:write a row for each node'
  'paths:list the paths in the input'
  'explain:show what a query runs and holds'
  'trace:show a run step by step'
  'subscribe:run standing queries over documents'
  'publish:send documents to NATS'
  'broadcast:cut a document into repeated fragments'
  'tune:answer a query from a broadcast'
)
local context state state_descr line
local -A opt_args

_arguments -s -S \
  '*-e+[a query]:query: ' \
  '*-f+[a file of queries]:file:_files' \
  '*-N+[bind a prefix]:PREFIX=URI: ' \
  '*--var=[bind a variable to a string]:NAME=VALUE: ' \
  '--syntax=[the language]:language:(xpath rpeq)' \
  '--backend=[the evaluator]:backend:(network hlqt twig)' \
  '(--recover)--strict[follow XML 1.0 and XPath 1.0 exactly]' \
  '(--strict)--recover[repair bad characters and the like]' \
  '--encoding=[the encoding of the input]:encoding: ' \
  '--dtd=[an external DTD]:file:_files' \
  '--member=[the members of an archive to read]:pattern: ' \
  {-t,--text}'[print string values]' \
  '--json[print one JSON value a line]' \
  '*--array=[make this element a list in JSON]:name: ' \
  {-0,--null}'[end each result with NUL]' \
  {-c,--count}'[print the number of results]' \
  {-m+,--max-count=}'[stop after so many results]:number: ' \
  {-q,--quiet}'[print nothing]' \
  {-H,--with-filename}'[start each result with its file]' \
  '--wrap=[enclose the results in one element]:name: ' \
  '--stats[report bytes, time and memory]' \
  '--no-progress[show no progress bar]' \
  '*-C+[a column of the table]:NAME=EXPR: ' \
  '--format=[the format of the table]:format:(csv tsv jsonl)' \
  '--join=[what stands between the values of a cell]:text: ' \
  '--verbatim[leave cells that look like formulas]' \
  '*--window=[the size of a window]:count or time: ' \
  '*--train=[documents like those to come]:file:_files' \
  '--nats=[the NATS server]:URL: ' \
  '--shard=[the share of the subscriptions]:K/N: ' \
  '--republish=[also publish results as documents]:type: ' \
  '--group=[whose checkpoints to use]:name: ' \
  '*--split=[cut at these elements]:path: ' \
  '--cycles=[how often to send the document]:number: ' \
  '--rate=[the most bytes a second]:size: ' \
  '--channel=[the channel on NATS]:name: ' \
  '--max-buffer=[the most data to hold]:size: ' \
  '--max-depth=[the deepest nesting]:number: ' \
  {-j+,--threads=}'[the threads to use]:number: ' \
  '--dot[explain for Graphviz]' \
  '--html[trace as a page]' \
  '(- *)'{-h,--help}'[print the help]' \
  '(- *)--version[print the version]' \
  '1:query or subcommand:->first' \
  '*:file:_files' && return

[[ $state == first ]] || return 1
if (( ${+opt_args[-e]} || ${+opt_args[-f]} )); then
  _files
else
  _describe 'subcommand, or a query' subcommands
fi
