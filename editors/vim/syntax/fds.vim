" Syntax colouring for fdsc's .fds files.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

" A Greek letter starts a new word, so words are matched whole by pattern and not by 'iskeyword'.
" Of two matches that start at one place the later wins: names come first.
let s:tail = '[A-Za-z0-9_₀-₉ₓ]'
let s:greek = '[Α-ΓΕ-Ωα-γε-ορ-ωµϑϕϖϰϱϵϴ]'
let s:axis = '\%([A-Za-zₓ]\|' . s:greek . '\)' . s:tail . '*'

function! s:Words(group, pattern) abort
  execute 'syntax match' a:group '/\%(' . a:pattern . '\)' . s:tail . '\@!/'
endfunction

function! s:Any(words) abort
  return '\%(' . join(split(a:words), '\|') . '\)'
endfunction

syntax case match
call s:Words('fdsName', s:axis)
call s:Words('fdsStatement', s:Any('param let grid time field pde initial exact at start step solve'))
call s:Words('fdsClause', s:Any('in cells steps periodic centred centered until boundary where otherwise by tol'))
call s:Words('fdsLogic', s:Any('and or not'))
call s:Words('fdsMethod', '\%(by\s\+\)\@8<=' . s:Any('euler heun ssprk3 rk4 jacobi gauss_seidel sor ghost one_sided'))
call s:Words('fdsFunction', s:Any('sin cos tan asin acos atan atan2 sinh cosh tanh sech'
      \ . ' asinh acosh atanh exp log ln sqrt abs sign sgn min max floor mod erf erfc'
      \ . ' if even odd maxof minof integral load diff part stencil')
      \ . '\%([⁻⁰¹²³⁴-⁹^0-9]*\s*(\)\@=')

" In ASCII only the usual names of axes are known, so that `dphi` or `E0` stays a plain name.
call s:Words('fdsStep', '[Δ∆]' . s:axis . '\|d\%([xyzrt]\|' . s:greek . '\)\|pi')
call s:Words('fdsDifference', '\%(δ[₀0₊₋]\=\|D[₀₊₋]\|∂\)' . s:axis
      \ . '\|\%([dD][c20pm]\|E\)\%([xyzr]\|' . s:greek . '\)')
syntax match fdsStep /π/
syntax match fdsFunction /√/
syntax match fdsNumber /\%(\d\+\%(\.\.\@!\d*\)\=\|\.\@1<!\.\d\+\)\%([eE][-−+]\=\d\+\)\=/
syntax match fdsNumber /[¼-¾⅐-⅞]\|[⁺⁻]\=[⁰¹²³⁴-⁹]\+/
syntax region fdsString start=/"/ end=/"/ oneline
syntax match fdsComment /#.*/ contains=@Spell

highlight default link fdsStatement Statement
highlight default link fdsClause Keyword
highlight default link fdsLogic Operator
highlight default link fdsMethod Constant
highlight default link fdsFunction Function
highlight default link fdsStep Constant
highlight default link fdsDifference Type
highlight default link fdsNumber Number
highlight default link fdsString String
highlight default link fdsComment Comment

let b:current_syntax = 'fds'
