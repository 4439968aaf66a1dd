# Which customers it pays to call before they leave, and why. See README.md.
here := $(dir $(lastword $(MAKEFILE_LIST)))
MLX ?= $(if $(shell command -v mlx),mlx,$(here)../../mlx)
OUT = out

# A call with an offer costs COST. Reaching a customer who would have left is worth GAIN on average.
COST = 30
GAIN = 120
profit := $(GAIN)*tp - $(COST)*(tp+fp)

judged := -m $(OUT)/churn.mlx $(OUT)/test.parquet

all: $(addprefix $(OUT)/,profit.csv effects.png calls.csv report.html)

$(OUT)/history.csv: $(here)customers.awk
	mkdir -p $(OUT) && awk -v rows=8000 -v seed=1 -f $< > $@

$(OUT)/current.csv: $(here)customers.awk
	mkdir -p $(OUT) && awk -v rows=500 -v seed=2 -v current=1 -f $< > $@

# One part to learn from, one to choose the threshold on, and one to judge the result on.
%/train.parquet %/valid.parquet %/test.parquet: %/history.csv
	$(MLX) split $< --hold $*/valid.parquet=0.25 --hold $*/test.parquet=0.25 --stratify churn \
	  -o $*/train.parquet

$(OUT)/boost.mlx: $(OUT)/train.parquet
	$(MLX) train $< --target churn --exclude customer -o $@

$(OUT)/churn.mlx: $(OUT)/boost.mlx $(OUT)/valid.parquet $(OUT)/settings
	$(MLX) calibrate -m $< $(OUT)/valid.parquet --best '$(profit)' -o $@

# What the chosen threshold would have earned, beside the usual 0.5 and calling everybody.
$(OUT)/profit.csv: $(OUT)/churn.mlx $(OUT)/test.parquet
	$(MLX) evaluate $(judged) -o $(OUT)/chosen.csv --require 'auc_low > 0.75'
	$(MLX) evaluate $(judged) -o $(OUT)/usual.csv --threshold 0.5
	$(MLX) evaluate $(judged) -o $(OUT)/everybody.csv --threshold 0
	$(MLX) recode $(addprefix $(OUT)/,chosen.csv usual.csv everybody.csv) --set 'calls = tp + fp' \
	  --set 'profit = $(profit)' --keep threshold,calls,tp,fn,profit -o $@
	$(MLX) show $@

$(OUT)/effects.png: $(OUT)/churn.mlx $(OUT)/test.parquet
	$(MLX) explain $(judged) --summary -o $(OUT)/effects.csv --plot $@

$(OUT)/calls.csv: $(OUT)/churn.mlx $(OUT)/current.csv
	$(MLX) predict -m $^ --explain 3 --output 'customer,prediction,prob_true,reason_*' | \
	  $(MLX) sql 'SELECT * EXCEPT (prediction) FROM t WHERE prediction ORDER BY prob_true DESC' -o $@

$(OUT)/report.html: $(OUT)/churn.mlx $(OUT)/test.parquet
	$(MLX) report $(judged) --by contract --by region --title 'Whom to call before they leave' -o $@

# The threshold is chosen again when a price changes.
ifneq ($(profit),$(shell cat $(OUT)/settings 2>/dev/null))
.PHONY: $(OUT)/settings
endif
$(OUT)/settings:
	mkdir -p $(OUT) && echo '$(profit)' > $@

clean:
	rm -rf $(OUT)

.PHONY: all clean
.DELETE_ON_ERROR:
