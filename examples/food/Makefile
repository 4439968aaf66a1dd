# A survey of forty cuisines: pictures, PCA and a small model for each. See README.md.
checkout := $(dir $(lastword $(MAKEFILE_LIST)))../..
MLX ?= $(if $(shell command -v mlx),mlx,$(checkout)/mlx)
OUT = out
SEED = 42

# In the order of the survey's columns 4 to 43.
survey := Algeria Argentina Australia Belgium Bosnia_and_Herzegovina Brazil Cameroon Chile \
  Colombia Costa_Rica Croatia Ecuador England France Germany Ghana Greece Honduras Iran Italy \
  Ivory_Coast Japan Mexico Netherlands Nigeria Portugal Russia South_Korea Spain Switzerland \
  United_States Uruguay China India Thailand Turkey Cuba Ethiopia Vietnam Ireland
CUISINES ?= $(survey)

comma := ,
columns := $(subst $() ,$(comma),$(survey))
ratings := Algeria..Ireland
people := knowledge,interest,gender,age,income,education,region
studied := Spain Greece Italy
modelled := $(sort $(CUISINES) $(studied))
models := $(modelled:%=$(OUT)/models/%.mlx)
scored := $(modelled:%=$(OUT)/scored/%.parquet)

all: $(addprefix $(OUT)/,pies.png densities.png genders.png loadings.png variance.txt scores.png \
  Spain-confusion.png Spain-importance.png $(studied:%=%-heatmap.png))

# "N/A" (unfamiliar) and blank are both read as missing.
$(OUT)/survey.parquet: $(OUT)/settings
	$(MLX) ingest '$(DATA)' \
	  --names respondent,knowledge,interest,$(columns),gender,age,income,education,region | \
	  $(MLX) recode --fill $(ratings)=0 --fill $(people)=chained \
	  --set-each $(ratings) '{}_trans = {} / avg(nullif({}, 0))' -o $@

$(OUT)/pies.png: $(OUT)/survey.parquet
	$(MLX) plot pie $< -y $(ratings) --title 'Ratings, where 0 is unfamiliar' \
	  --legend-title rating -o $@

$(OUT)/densities.png: $(OUT)/survey.parquet
	$(MLX) plot density $< -y '*_trans' --title 'Ratings as a share of their mean' \
	  --x-title 'scaled rating, where 0 is unfamiliar' -o $@

$(OUT)/genders.csv: $(OUT)/survey.parquet
	$(MLX) sql -q "SELECT cuisine, avg(if(gender = 'Female', rating, NULL)) AS women, \
	  avg(if(gender = 'Male', rating, NULL)) AS men, women - men AS difference \
	  FROM t UNPIVOT (rating FOR cuisine IN ($(columns))) \
	  WHERE rating > 0 GROUP BY cuisine ORDER BY difference DESC" t=$< -o $@

$(OUT)/genders.png: $(OUT)/genders.csv
	$(MLX) plot bar $< -x cuisine -y difference --y-title 'difference in mean rating' \
	  --title 'How much more women like a cuisine than men do' -o $@

# One command makes several files, which a pattern with several targets tells make.
%/pca.parquet %/loadings.png: %/survey.parquet
	$(MLX) pca $< -c '*_trans' -k 3 --loadings $*/loadings.csv --plot $*/loadings.png \
	  -o $*/pca.parquet

$(OUT)/variance.txt: $(OUT)/pca.parquet
	$(MLX) inspect $< > $@

%/train.parquet %/test.parquet: %/survey.parquet
	$(MLX) index $< -c $(people) | \
	  $(MLX) split --hold-where '$*/test.parquet=_row % 4 = 0' -o $*/train.parquet

$(models): $(OUT)/models/%.mlx: $(OUT)/train.parquet
	$(MLX) recode -q $< --where '$* > 0' | $(MLX) train -q --target $* --task classify \
	  --features '*_trans,$(people)' --exclude $*_trans --learner forest --select 10 \
	  --seed $(SEED) -o $@

# A model trained on ratings above 0 is judged only on those.
$(scored): $(OUT)/scored/%.parquet: $(OUT)/models/%.mlx $(OUT)/test.parquet
	$(MLX) predict -q -m $< $(OUT)/test.parquet --keep respondent -o $@

$(OUT)/scores.csv: $(scored)
	$(MLX) evaluate -q $^ --to parquet | $(MLX) recode --rename model=cuisine \
	  --keep cuisine,rows,weighted_f1,weighted_precision,weighted_recall -o $@
	$(MLX) show $@ -n 40

$(OUT)/scores.png: $(OUT)/scores.csv
	$(MLX) plot bar $< -x cuisine -y 'weighted_*' --sort --y-title score \
	  --title 'How well each rating is predicted' -o $@

$(OUT)/Spain-confusion.png: $(OUT)/scored/Spain.parquet
	$(MLX) evaluate $< -o $(OUT)/Spain-evaluation.txt --plot $@

$(studied:%=$(OUT)/%-importance.png): $(OUT)/%-importance.png: $(OUT)/models/%.mlx
	$(MLX) inspect $< --importance -o $(OUT)/$*-importance.csv --plot $@

$(studied:%=$(OUT)/%-heatmap.png): $(OUT)/%-heatmap.png: $(OUT)/%-importance.png
	$(MLX) recode -q $(OUT)/train.parquet --where '$* > 0' | $(MLX) plot heatmap -x $* \
	  -y "$$(sed 1d $(OUT)/$*-importance.csv | cut -d, -f2 | paste -sd, -)" \
	  --title 'The top features at each rating of $*' --x-title rating --y-title feature -o $@

# Everything is made again when the data or a setting changes.
settings := $(DATA) $(modelled)
ifneq ($(settings),$(shell cat $(OUT)/settings 2>/dev/null))
.PHONY: $(OUT)/settings
endif
$(OUT)/settings: $(subst $() ,\ ,$(DATA))
	$(if $(DATA),,$(error Name the data: make DATA=food-world-cup.csv))
	mkdir -p $(OUT)/models $(OUT)/scored && echo '$(settings)' > $@

clean:
	rm -rf $(OUT)

.PHONY: all clean
.DELETE_ON_ERROR:
