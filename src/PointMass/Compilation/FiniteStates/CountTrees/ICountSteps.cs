namespace PointMass.Compilation;

/// <summary>How a count follows from its parent: binomial survivors, plus arrivals.</summary>
/// <param name="survival">The probability of surviving.</param>
/// <param name="arrivals">The probabilities of 0, 1, ... arrivals.</param>
/// <param name="length">How many of those to use, a multiple of 4.</param>
/// <param name="stride">From the arrivals of one value of the parent to the next; 0 if they do not depend on it.</param>
internal readonly unsafe struct CountStep(double survival, double* arrivals, int length, int stride)
{
    public double Survival => survival;

    public double* Arrivals => arrivals;

    public int Length => length;

    public int Stride => stride;

    /// <summary>The number of values that the count can take, from so many of the parent.</summary>
    public int Reach(int parents) => length + (survival > 0 ? parents - 1 : 0);
}

/// <summary>
/// The passes over one <see cref="CountStep"/>. Survivors and arrivals are summed out given their total, in K² operations. Every
/// array is <see cref="PointMass.Numerics.Padded"/>.
/// </summary>
internal unsafe interface ICountSteps
{
    /// <summary>Writes the count's probabilities over zeros, given the parent's. There must be a zero before them too.</summary>
    void Predict(in CountStep step, double* parent, int parents, double* predicted);

    /// <summary>Writes the mean of a function of the count over zeros, given each value of the parent.</summary>
    void Expect(in CountStep step, double* function, int counts, int parents, double* expected);

    /// <summary>
    /// For the mean of a function of the count under the parent's probabilities, times a scale: adds its derivative by each
    /// probability of arrivals to a table like theirs, and returns that by the survival.
    /// </summary>
    double Differentiate(
        in CountStep step, double* function, int counts, double* parent, int parents, double scale, double* byArrivals);
}
