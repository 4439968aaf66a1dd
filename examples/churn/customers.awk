# Makes up a telephone company's customers as CSV. Each seed gives the same rows in any awk.
#   awk -v rows=8000 -v seed=1 -f customers.awk              # last year's, and whether they left
#   awk -v rows=500 -v seed=2 -v current=1 -f customers.awk  # today's, who have yet to decide

# Park and Miller's generator, since awks differ in their own.
function uniform() {
  state = (state * 48271) % 2147483647
  return state / 2147483647
}

BEGIN {
  state = seed * 7919
  split("north south east west", regions)
  print "customer,contract,months,monthly_bill,support_calls,usage_gb,region" (current ? "" : ",churn")
  for (i = 1; i <= rows; i++) {
    roll = uniform()
    contract = roll < 0.5 ? "monthly" : roll < 0.8 ? "one year" : "two years"
    months = 1 + int(72 * uniform() ^ 1.5)
    bill = 20 + 90 * uniform()
    calls = int(-1.3 * log(uniform()))
    usage = int(60 * uniform())
    region = regions[1 + int(4 * uniform())]

    # The truth that a model should find. Usage and region play no part.
    odds = -3.4 + (contract == "monthly" ? 1.6 : contract == "one year" ? 0.3 : -0.9)
    odds += 1.8 * exp(-months / 10) + 0.018 * (bill - 65) + 0.5 * (calls > 5 ? 5 : calls)
    churn = uniform() < 1 / (1 + exp(-odds)) ? "Yes" : "No"

    if (uniform() < 0.04) usage = ""
    printf "C%d-%05d,%s,%d,%.2f,%d,%s,%s%s\n", seed, i, contract, months, bill, calls, usage, region,
      current ? "" : "," churn
  }
}
