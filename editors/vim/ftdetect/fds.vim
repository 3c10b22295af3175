" The Fire Dynamics Simulator's input has the same ending, and is made of &NAME records.
autocmd BufRead,BufNewFile *.fds if match(getline(1, 100), '^\s*&\u\{4}\>') < 0 | setfiletype fds | endif
