# Sentiment from the text of film reviews. See README.md.
checkout := $(dir $(lastword $(MAKEFILE_LIST)))../..
MLX ?= $(if $(shell command -v mlx),mlx,$(checkout)/mlx)
OUT = out
TREES ?= 200
WORDS ?= 15000
COMPONENTS ?= 200
PENALTIES ?= 0.0001,0.001,0.01,0.1

# Ways to turn a review into features. Each gets a logistic model.
variants := counts frequent important hashed tfidf log1p
counts_options := --weight count
frequent_options := --weight count --min-docs 4
important_options := --weight count --top $(WORDS) --ranked-by $(OUT)/forest.mlx
hashed_options := --weight count --hash $(WORDS)
tfidf_options := --weight tfidf
log1p_options := --weight log

tunings := validated cross-validated
validated_options := --validate 0.2
cross-validated_options := --folds 3

models := $(patsubst %,$(OUT)/%.mlx,$(variants) pca forest $(tunings))
scored := $(models:$(OUT)/%.mlx=$(OUT)/scored/%.parquet)
train := $(MLX) train --target sentiment

all: $(addprefix $(OUT)/,comparison.csv roc.png pr.png best-0.csv best-1.csv tuning.txt)

$(OUT)/reviews.parquet: $(OUT)/settings
	$(MLX) recode '$(DATA)' --sample '0.25 if sentiment = 1' --keep sentiment,review -o $@

# One command makes both parts, which a pattern with two targets tells make.
%/train.parquet %/test.parquet: %/reviews.parquet
	$(MLX) split $< --hold $*/test.parquet=0.25 --stratify sentiment -o $*/train.parquet

$(variants:%=$(OUT)/%.parquet): $(OUT)/%.parquet: $(OUT)/train.parquet
	$(MLX) textfeat $(OUT)/train.parquet -c review --stop-words english $($*_options) -o $@

$(OUT)/important.parquet: $(OUT)/forest.mlx

$(variants:%=$(OUT)/%.mlx): %.mlx: %.parquet
	$(train) $< --learner logistic -o $@

$(OUT)/forest.mlx: $(OUT)/counts.parquet
	$(train) $< --learner forest --trees $(TREES) -o $@

$(OUT)/pca.mlx: $(OUT)/frequent.parquet
	$(MLX) pca $< -c review_features -k $(COMPONENTS) | \
	  $(train) --features 'pc*' --learner logistic -o $@

$(tunings:%=$(OUT)/%.mlx): $(OUT)/%.mlx: $(OUT)/frequent.parquet
	$(train) $< --learner logistic --tune penalty=$(PENALTIES) $($*_options) --metric auc -o $@

$(OUT)/tuning.txt: $(tunings:%=$(OUT)/%.mlx)
	$(MLX) inspect $^ > $@

# The held-out reviews are raw text: each model repeats its own preparation.
$(scored): $(OUT)/scored/%.parquet: $(OUT)/%.mlx $(OUT)/test.parquet
	$(MLX) predict -m $< $(OUT)/test.parquet --keep sentiment -o $@

$(OUT)/comparison.csv: $(scored)
	$(MLX) evaluate $^ --to parquet | $(MLX) recode --keep model,auc,average_precision -o $@
	$(MLX) show $@

$(OUT)/roc.png $(OUT)/pr.png: $(OUT)/%.png: $(scored)
	$(MLX) roc $^ --curve $* -o $(OUT)/$*.parquet --plot $@

$(OUT)/best-0.csv $(OUT)/best-1.csv: $(OUT)/best-%.csv: $(scored)
	$(MLX) roc $^ --positive $* --best precision --where 'recall >= 0.8' | \
	  $(MLX) recode --keep model,threshold,precision,recall -o $@
	$(MLX) show $@

# Everything is made again when the data or a setting changes.
settings := $(DATA) $(TREES) $(WORDS) $(COMPONENTS) $(PENALTIES)
ifneq ($(settings),$(shell cat $(OUT)/settings 2>/dev/null))
.PHONY: $(OUT)/settings
endif
$(OUT)/settings: $(subst $() ,\ ,$(DATA))
	$(if $(DATA),,$(error Name the data: make DATA=labeledTrainData.tsv.gz))
	mkdir -p $(OUT)/scored && echo '$(settings)' > $@

clean:
	rm -rf $(OUT)

.PHONY: all clean
.DELETE_ON_ERROR:
