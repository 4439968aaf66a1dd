# Five learners compared on the Titanic's passengers. See README.md.
checkout := $(dir $(lastword $(MAKEFILE_LIST)))../..
MLX ?= $(if $(shell command -v mlx),mlx,$(checkout)/mlx)
OUT = out
DATA ?= $(checkout)/testdata/titanic.csv

learners := logistic forest boost bayes mlp
logistic_options := --penalty search
bayes_options := --smoothing 0.001
mlp_options := --hidden 11,15,2
models := $(learners:%=$(OUT)/%.mlx)
judged := $(models:%=-m %) $(OUT)/test.parquet

all: $(addprefix $(OUT)/,family-sizes.csv comparison.png gain.png lift.png importance.png)

$(OUT)/passengers.parquet: $(OUT)/settings
	$(MLX) recode '$(DATA)' --set 'Family_Size = SibSp + Parch + 1' --cast Pclass=text \
	  --drop-na Embarked --fill Age=mean --bucket Family=Family_Size:1,2,5,12 -o $@

$(OUT)/family-sizes.csv: $(OUT)/passengers.parquet
	$(MLX) sql -q 'SELECT Family, count(*) AS passengers FROM t GROUP BY 1 ORDER BY 1' t=$< -o $@

# One command makes both parts, which a pattern with two targets tells make.
%/train.parquet %/test.parquet: %/passengers.parquet
	$(MLX) split $< --hold-where '$*/test.parquet=_row % 4 = 0' -o $*/train.parquet

$(models): $(OUT)/%.mlx: $(OUT)/train.parquet
	$(MLX) train $< --target Survived --exclude Name,PassengerId,Ticket,Cabin \
	  --learner $* $($*_options) -o $@

$(OUT)/comparison.csv: $(models) $(OUT)/test.parquet
	$(MLX) evaluate $(judged) --to parquet | $(MLX) recode --keep model,auc,accuracy -o $@
	$(MLX) show $@

$(OUT)/comparison.png: $(OUT)/comparison.csv
	$(MLX) plot bar $< -x model -y auc,accuracy --title 'Five learners on held-out passengers' -o $@

$(OUT)/gain.png $(OUT)/lift.png: $(OUT)/%.png: $(models) $(OUT)/test.parquet
	$(MLX) roc $(judged) --curve $* -o $(OUT)/$*.csv --plot $@

$(OUT)/importance.png: $(OUT)/forest.mlx $(OUT)/boost.mlx
	$(MLX) inspect $^ --importance -o $(OUT)/importance.csv --plot $@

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
