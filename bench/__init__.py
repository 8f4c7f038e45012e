"""Speed, memory and quality beside other tools. Run a module with python -m bench.NAME."""
