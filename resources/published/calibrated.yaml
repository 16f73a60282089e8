# Our own study: no paper prints numbers for it.
headline: null
tables: {}
