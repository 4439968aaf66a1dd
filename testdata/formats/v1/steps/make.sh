#!/bin/sh
# How the files here were made. Running it again would defeat their purpose: see README.md.
set -eu

# Invented orders, with semicolons, decimal commas, day-first dates, Yes and No, and gaps.
orders() {
  awk -v first="$1" -v rows="$2" -v gaps="$3" 'BEGIN {
    split("north south east west", region, " ")
    split("late broken refund quick lovely thanks cheap again", word, " ")
    print "id;placed;amount;items;weight;age;region;size;code;member;note;returned;grade;days"
    for (i = first; i < first + rows; i++) {
      a = i * 37 % 101; b = i * 53 % 17; c = i * 29 % 13
      printf "%d;%02d/%02d/%d;%d,%02d;%d;%s;%s;%s;%s;%d;%s;%s %s %s;%s;%s;%d\n", i,
        1 + i * 11 % 28, 1 + i * 5 % 12, 2021 + i % 3, 5 + a, b * 5, 1 + c % 5,
        i % gaps == 1 ? "" : 1 + b, i % gaps == 2 ? "NA" : 20 + c * 3 + a % 7,
        i % gaps == 3 ? "" : region[1 + (a + b) % 4], substr("SML", 1 + c % 3, 1), 10 + b % 3,
        a % 3 ? "Yes" : "No", word[1 + a % 8], word[1 + b % 8], word[1 + c % 8],
        (a + 4 * b + 9 * (i % 4) > 95) ? "Yes" : "No", substr("abc", 1 + int((a + 3 * c + i % 9) / 49), 1),
        2 + a / 10 + c + i % 3
    }
  }'
}
orders 1 400 11 >orders.csv
orders 1001 24 5 | cut -d';' -f1-11 >new-orders.csv

# Every kind of step, and those that need no expression.
mlx recode orders.csv --rename amount=price --rename-each weight 'weight=mass' \
  --where 'days > 2 and id != 7' --drop-na returned --sample 0.95 \
  --set 'each = price / items' --set "early = month(placed) < 4 or note rlike '^la'" \
  --set 'relative = price / avg(price)' --set "initial = soundex(note)" \
  --cast code=text --map size:S=1,M=2,L=3 --drop id |
  mlx split --hold held.parquet=0.15 --stratify returned |
  mlx recode --fill mass=median --fill age,region=chained --using price,items \
    --bucket band=price:q3 --bucket many=items:2,4 --scale price,mass |
  mlx index -c region | mlx index -c code --one-hot |
  mlx textfeat -c note --ngrams 2 --weight tfidf |
  mlx pca -c price,mass,age -k 2 |
  mlx recode --keep 'placed,each..initial,size,region,code_*,member,band,many,pc*,note_features,returned,grade,days' \
    -o all.parquet
mlx recode orders.csv --drop id --fill weight=mean --fill region=mode --fill age=40 |
  mlx index -c size --top 2 |
  mlx textfeat -c note --hash 16 --pattern '[a-z]{4}' --stop-words en --weight log |
  mlx pca -c note_features -k 2 --prefix topic -o plain.parquet
mlx recode orders.csv --where 'id <= 40' --keep id,amount,member --parts -o parts

# train NAME TABLE TARGET OPTIONS...
train() {
  name=$1 table=$2 target=$3
  shift 3
  others=$(echo returned grade days | tr ' ' '\n' | grep -v "$target" | paste -sd,)
  mlx train "$table" --target "$target" --exclude "$others" "$@" -o "$name.mlx"
}
train logistic all.parquet returned --learner logistic
train softmax plain.parquet grade --learner logistic --l1-ratio 0.5
train linear all.parquet days --learner linear --target-transform log
train bayes all.parquet grade --learner bayes
train mlp plain.parquet returned --learner mlp --hidden 5
train tree all.parquet returned --learner tree
train forest plain.parquet days --learner forest --trees 4 --depth 4
train boost all.parquet grade --trees 4
train mllib-tree plain.parquet grade --learner tree --engine mllib
train mllib-forest all.parquet days --learner forest --engine mllib --trees 3 --depth 3
train mllib-boost plain.parquet returned --engine mllib --trees 3 --threshold 0.4
train auto orders.csv days --learner auto --features items,size,amount --budget 1s
mlx ensemble -m logistic.mlx -m mlp.mlx -m tree.mlx --method mean orders.csv -o ensemble.mlx
for model in *.mlx; do
  mlx predict -m "$model" new-orders.csv --keep id -o "${model%.mlx}.jsonl"
done
mlx predict -m logistic.mlx held.parquet --keep size -o scored.parquet
