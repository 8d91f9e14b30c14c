# The jobs are in make.py. `make JOB NAME=value` is `python make.py JOB NAME=value`.
PYTHON ?= python3
JOBS := help book page test lab refresh figures pdf handouts course grade formgrader lint bench lock clean

given = $(foreach name,$(.VARIABLES),$(if $(findstring command,$(origin $(name))),$(name)))
quoted = '$(name)=$(subst ','\'',$(value $(name)))'

.PHONY: $(JOBS) forward

$(JOBS): forward
	@:

forward:
	@$(PYTHON) make.py $(MAKECMDGOALS) $(foreach name,$(filter-out PYTHON,$(given)),$(quoted))
