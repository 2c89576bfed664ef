#include "src/recovery/predict.h"

#include <math.h>

#include "tests/unit/schemes.h"

static const FaultModel OF_THE_PAPER = {100, 0.7};

static Prediction predict_for(const char *lmin, const char *lmax, int drop_layers,
                              Recovery recovery, FaultModel faults)
{
    ftct_scheme *scheme = range_of(lmin, lmax, drop_layers);
    Prediction prediction;
    REQUIRE_OK(predict(&(Policy){.recovery = recovery}, scheme, faults, 1, 1, &prediction));
    ftct_scheme_free(scheme);
    return prediction;
}

static void the_papers_worked_figures(void)
{
    const Prediction prediction = predict_for("000", "ccc", 2, RECOVERY_RECOMBINE, OF_THE_PAPER);
    CU_ASSERT_DOUBLE_EQUAL(prediction.two_layer_factor, 1.63, 0.005);
    CU_ASSERT_DOUBLE_EQUAL(prediction.recomputation, 2.68e-3, 0.005e-3);
    CU_ASSERT_DOUBLE_EQUAL(prediction.recomputation_all, 4.23e-2, 0.005e-2);
    CU_ASSERT_DOUBLE_EQUAL(prediction.one_layer_factor, 1.1171, 0.0001);
    CU_ASSERT(prediction.mean_factor > 1.1 && prediction.mean_factor < 1.3);
    CU_ASSERT(prediction.standard_error > 0 && prediction.standard_error < 0.002);
}

/* With one layer, each grid loses just its own subspace, so the mean is linear in the probability.
 * In 2D, level n has n + 1 of weight 1 on top, and the levels beyond weigh (3n + 7) / 9. */
static void the_mean_factor_of_one_layer_has_a_closed_form(void)
{
    const double means[] = {0.5, 20, 1e7};
    for (size_t i = 0; i < COUNT_OF(means); i++) {
        const FaultModel faults = {means[i], 1};
        const double probability = -expm1(-1 / means[i]);
        const Prediction few = predict_for("00", "55", 1, RECOVERY_RECOMBINE, faults);
        CU_ASSERT(few.outcomes == 64 && few.standard_error == 0);
        CU_ASSERT_DOUBLE_EQUAL(few.mean_factor, 1 + probability * 6 * 9 / 22, 1e-13);

        const Prediction many = predict_for("00", "ee", 1, RECOVERY_RECOMBINE, faults);
        CU_ASSERT_DOUBLE_EQUAL((many.mean_factor - 1) / (probability * 15 * 9 / 49), 1, 0.02);
        CU_ASSERT(many.mean_factor < many.one_layer_factor);
    }
}

/* The scheme's grids take 1, 1 and 1/2 seconds. */
static void the_lossless_policies_cost_only_time(void)
{
    const FaultModel faults = {10, 1};
    const Prediction local = predict_for("33", "44", 0, RECOVERY_RESUBMIT, faults);
    const Prediction global = predict_for("33", "44", 0, RECOVERY_RESTART, faults);
    CU_ASSERT(local.mean_factor == 1 && global.mean_factor == 1);
    CU_ASSERT_DOUBLE_EQUAL(local.failed_grids, 3 - 2 * exp(-0.1) - exp(-0.05), 1e-13);
    CU_ASSERT_DOUBLE_EQUAL(local.recomputation_summed, (2 * expm1(0.1) + expm1(0.05) / 2) / 2.5,
                           1e-13);
    CU_ASSERT_DOUBLE_EQUAL(global.recomputation_summed, expm1(0.25), 1e-13);
}

static void endless_faults_give_the_worst_case(void)
{
    const Prediction worst = predict_for("00", "88", 2, RECOVERY_RECOMBINE, (FaultModel){1e-9, 1});
    CU_ASSERT(worst.one_layer_factor == 4 && worst.two_layer_factor == 16);
    CU_ASSERT_DOUBLE_EQUAL(worst.mean_factor, 16.0 * (3 * 6 + 7) / (3 * 8 + 7), 1e-12);
    CU_ASSERT(isinf(worst.recomputation));
    CU_ASSERT(predict_for("0", "0", ALL_LAYERS, RECOVERY_RECOMBINE, OF_THE_PAPER).mean_factor == 1);
}

int main(void)
{
    const UnitTest tests[] = {
        UNIT_TEST(the_papers_worked_figures),
        UNIT_TEST(the_mean_factor_of_one_layer_has_a_closed_form),
        UNIT_TEST(the_lossless_policies_cost_only_time),
        UNIT_TEST(endless_faults_give_the_worst_case),
    };
    return unit_run("predictions", tests, COUNT_OF(tests));
}
