# The put on five assets meets its closed form, with delta and gamma, on the grids of a tolerance.
# shellcheck shell=bash
source "$top_srcdir/tests/system/lib.sh"
source "$top_srcdir/tests/system/installed.sh"
in_prefix install
make_examples put
on 1 ./put --tolerance 0.02 | tee put.txt

# column NAME NUMBER
column() {
    awk -v name="$1" -v number="$2" '$1 == name { print $number }' put.txt
}

# The closed form once more, from the covariances and not from the example's axes.
read -r price delta gamma < <(awk '
    function normal(x,    sum, term, n) {
        for (term = x; n < 50; term *= x * x / (2 * ++n + 1))
            sum += term
        return 0.5 + sum * exp(-x * x / 2) / sqrt(2 * atan2(0, -1))
    }
    function put(first,    forward, d) {
        forward = (first / 100) ^ 0.2 * 100 * exp(0.05 - drag + variance / 2)
        d = (log(100 / forward) + variance / 2) / sqrt(variance)
        return exp(-0.05) * (100 * normal(d) - forward * normal(d - sqrt(variance)))
    }
    BEGIN {
        split("0.4 0.3 0.25 0.2 0.15", sigma)
        for (i = 1; i <= 5; i++) {
            drag += sigma[i] ^ 2 / 10
            for (j = 1; j <= 5; j++)
                variance += sigma[i] * sigma[j] * (i == j ? 1 : 0.3) / 25
        }
        print put(100), (put(100.1) - put(99.9)) / 0.2, (put(100.1) - 2 * put(100) + put(99.9)) / 0.01
    }')
within "$(column price 3)" "$price" 1e-4
within "$(column delta 3)" "$delta" 1e-4
within "$(column gamma 3)" "$gamma" 1e-3

within "$(column price 2)" "$price" 0.005
within "$(column delta 2)" "$delta" 0.002
within "$(column gamma 2)" "$gamma" 0.01
within "$(column error_nearby 2)" 0.015 1
