cores: all
rerun-incomplete: true
# The jobs are many and small, so solving for the best order costs more than it saves.
scheduler: greedy
