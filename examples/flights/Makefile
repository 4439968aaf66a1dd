# A logistic model, by formula, of which flights leave late. See README.md.
checkout := $(dir $(lastword $(MAKEFILE_LIST)))../..
MLX ?= $(if $(shell command -v mlx),mlx,$(checkout)/mlx)
OUT = out
DATA ?= $(checkout)/testdata/flights.csv.gz

judged := -m $(OUT)/delay.mlx $(OUT)/test.parquet

all: $(addprefix $(OUT)/,coefficients.csv evaluation.txt roc.png)

# dayofweek counts from 1 for Sunday.
$(OUT)/flights.parquet: $(OUT)/settings
	$(MLX) recode '$(DATA)' --drop-na dep_delay \
	  --set 'Weekday = dayofweek(make_date(year, month, day))' \
	  --set 'Delay = int(dep_delay > 0)' \
	  --set "Car = int(carrier IN ('DL', 'US', 'DH', 'UA'))" \
	  --set 'Night = int(hour >= 18 OR hour <= 6)' \
	  --set 'Weekend = int(Weekday = 1)' \
	  --set 'DepHour = hour' \
	  --keep Delay,DepHour,Car,Night,Weekend -o $@

# One command makes both parts, which a pattern with two targets tells make.
%/train.parquet %/test.parquet: %/flights.parquet
	$(MLX) split $< --hold $*/test.parquet=0.3 -o $*/train.parquet

$(OUT)/delay.mlx: $(OUT)/train.parquet
	$(MLX) train $< --formula 'Delay ~ DepHour + Car + Night + Weekend' \
	  --learner logistic --penalty 0 -o $@

$(OUT)/coefficients.csv: $(OUT)/delay.mlx
	$(MLX) inspect $< --coefficients -o $@
	$(MLX) show $@

$(OUT)/evaluation.txt: $(OUT)/delay.mlx $(OUT)/test.parquet
	$(MLX) evaluate $(judged) --threshold 0.5 -o $@ --plot $(OUT)/confusion.png
	cat $@

$(OUT)/roc.png: $(OUT)/delay.mlx $(OUT)/test.parquet
	$(MLX) roc $(judged) --steps 100 -o $(OUT)/roc.csv --plot $@

# Everything is made again when the data or a setting changes.
settings := $(DATA)
ifneq ($(settings),$(shell cat $(OUT)/settings 2>/dev/null))
.PHONY: $(OUT)/settings
endif
$(OUT)/settings: $(subst $() ,\ ,$(DATA))
	mkdir -p $(OUT) && echo '$(settings)' > $@

clean:
	rm -rf $(OUT)

.PHONY: all clean
.DELETE_ON_ERROR:
