#!/bin/sh
# How the files here were made. Running it again would defeat their purpose: see README.md.
set -eu
cp ../../../titanic.csv titanic.csv
head -n 13 ../../../new-passengers.csv >passengers.csv
mlx recode titanic.csv --set 'Family = SibSp + Parch' --cast Pclass=text |
  mlx split --hold blend.parquet=0.3 --stratify Survived |
  mlx recode --fill Age=median --bucket Size=Family:0,1,4,11 --scale Age |
  mlx index -c Pclass |
  mlx textfeat -c Name --vocabulary 20 --weight tfidf -o train.parquet
train() {
  name=$1
  shift
  mlx train train.parquet "$@" -o "$name.mlx"
}
train logistic --formula 'Survived ~ Sex * Age + Pclass + Size' --learner logistic --penalty 0
train linear --target Fare --exclude Survived --learner linear --target-transform log1p
train boost --target Survived --tune trees=2,8
train forest --target Embarked --exclude Survived --learner forest --trees 3 --depth 4
train bayes --target Survived --learner bayes
train mlp --target Survived --learner mlp --hidden 4,3
mlx ensemble -m logistic.mlx -m boost.mlx -m mlp.mlx --method mean blend.parquet -o ensemble.mlx
for name in logistic boost forest bayes mlp ensemble; do
  mlx predict -m "$name.mlx" passengers.csv --output 'prediction,prob_*' -o "$name.csv"
done
mlx predict -m linear.mlx passengers.csv --output prediction -o linear.csv
rm titanic.csv train.parquet blend.parquet
