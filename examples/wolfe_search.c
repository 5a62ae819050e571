/* A strong Wolfe search by bisection, and all that `truestep audit` needs around it.
 *
 *     cc -o wolfe_search wolfe_search.c -lm
 *     truestep audit --command ./wolfe_search
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double ask(const char *quantity, double step) {
    double reply;
    printf("%s %a\n", quantity, step);
    fflush(stdout); /* or the audit never sees the question */
    if (scanf("%la", &reply) != 1) exit(1);
    return reply;
}

static double phi(double step) { return ask("phi", step); }
static double dphi(double step) { return ask("dphi", step); }

/* Returns 1 with the step in *found, or 0 to give up. */
static int search(double step, double c1, double c2, double *found) {
    double f0 = phi(0), slope0 = dphi(0), low = 0, high = INFINITY;
    for (int trial = 0; trial < 100; trial++) {
        /* Each test is written so that a NaN fails it. */
        if (phi(step) <= f0 + c1 * step * slope0) {
            double slope = dphi(step);
            if (fabs(slope) <= -c2 * slope0) {
                *found = step;
                return 1;
            }
            if (slope < 0) low = step; else high = step;
        } else {
            high = step;
        }
        step = isinf(high) ? 2 * step : (low + high) / 2;
    }
    return 0;
}

int main(void) {
    double step0, c1, c2, step;
    /* The two words that are skipped are the rule and the dtype. */
    while (scanf(" search 1 %*s %*s %la %la %la", &step0, &c1, &c2) == 3) {
        if (search(step0, c1, c2, &step)) printf("step %a\n", step);
        else printf("give-up\n");
        fflush(stdout);
    }
    return 0;
}
