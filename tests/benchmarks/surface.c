/* A surface crack in a wide plate under a repeated block, by the classical Runge-Kutta rule in ln a.
   K is Newman and Raju's for a <= c. The law is Walker's, with a threshold and a steeper first stage. */
#include <math.h>

typedef struct {
    const double *high, *low;
    long rows;
    double C, m, steep_m, knee, threshold, gamma;
    double thickness, width;
} Job;

static double growth(const Job *job, double unit_K)
{
    double steep_C = job->C * pow(job->knee, job->m - job->steep_m), total = 0;
    for (long row = 0; row < job->rows; row++) {
        double range = job->high[row] - job->low[row];
        if (job->gamma < 1)
            range = pow(job->high[row], 1 - job->gamma) * pow(range, job->gamma);
        double dK = unit_K * range;
        if (dK > job->threshold)
            total += dK < job->knee ? steep_C * pow(dK, job->steep_m) : job->C * pow(dK, job->m);
    }
    return total;
}

/* The changes in c and in the passes, for a unit change in ln a. */
static void derivatives(const Job *job, double a, double c, double *dc, double *dpasses)
{
    double shape = a / c, depth = a / job->thickness, depth2 = depth * depth;
    double M1 = 1.13 - 0.09 * shape, M2 = 0.89 / (0.2 + shape) - 0.54;
    double M3 = 0.5 - 1 / (0.65 + shape) + 14 * pow(1 - shape, 24);
    double Q = 1 + 1.464 * pow(shape, 1.65), secant = 1 / cos(M_PI * c / job->width * sqrt(depth));
    double deepest = (M1 + depth2 * (M2 + depth2 * M3)) * sqrt(M_PI * a * secant / Q);
    *dpasses = a / growth(job, deepest);
    *dc = *dpasses * growth(job, deepest * sqrt(shape) * (1.1 + 0.35 * depth2));
}

double passes(const Job *job, double a, double c, double last, long steps)
{
    static const double at[] = {0, 0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    double h = log(last / a) / steps, total = 0;
    for (long step = 0; step < steps; step++, a *= exp(h)) {
        double dc = 0, dpasses, longer = 0;
        for (int stage = 0; stage < 4; stage++) {
            derivatives(job, a * exp(at[stage] * h), c + at[stage] * h * dc, &dc, &dpasses);
            longer += weight[stage] * dc * h / 6;
            total += weight[stage] * dpasses * h / 6;
        }
        c += longer;
    }
    return total;
}
