using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>How a filter's likelihood stands to the true one.</summary>
internal enum Accuracy
{
    /// <summary>Equal but for rounding.</summary>
    Exact,

    /// <summary>Random, with the true one as its mean.</summary>
    Unbiased,

    /// <summary>Close, and not to be trusted without a correction.</summary>
    Approximate,
}

/// <summary>One step of a filter through time.</summary>
/// <param name="Factors">The factors that it takes in: the laws of its new states, and the observations that fall due.</param>
/// <param name="LogLikelihood">The log density of those observations given all earlier ones.</param>
internal sealed record Increment(int[] Factors, double LogLikelihood);

/// <summary>
/// Sums some states out of the factors that read them, given every other unknown. A filter knows nothing of warm-up or of moves,
/// and belongs to one chain. It is given values by slot whose stored operations are up to date, and may overwrite the states.
/// </summary>
internal interface IStateFilter
{
    Accuracy Accuracy { get; }

    /// <summary>The slots that it sums out.</summary>
    int[] States { get; }

    /// <summary>The log of that sum, with every constant. NaN where an approximation breaks down.</summary>
    double LogLikelihood(double[] values, RandomStream random);

    /// <summary>
    /// Writes a draw of the states, and returns its log importance weight. The weight's mean is the true likelihood, so it
    /// corrects an approximation.
    /// </summary>
    double DrawStates(double[] values, RandomStream random);

    /// <summary>
    /// The log weight that <see cref="DrawStates"/> would have given the states that the values hold, which is what a
    /// Metropolis-Hastings step needs for the way back. NaN if it could not have drawn them.
    /// </summary>
    double WeighStates(double[] values, RandomStream random);

    /// <summary>
    /// The terms of <see cref="LogLikelihood"/> in order of time. The rows of a panel that share no factor follow one another.
    /// </summary>
    IReadOnlyList<Increment> Increments(double[] values, RandomStream random);
}
