"""The sound check. It only reads: nothing is sent but identity requests and RQ1s."""
