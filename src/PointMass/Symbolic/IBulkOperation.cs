namespace PointMass.Symbolic;

/// <summary>
/// A function of many slots that has code of its own for its value and gradient, such as a sum over the paths of hidden Markov
/// models. It takes one place in an <see cref="OperationGraph"/>. Immutable.
/// </summary>
internal interface IBulkOperation
{
    /// <summary>The slots that it reads.</summary>
    int[] Inputs { get; }

    /// <summary>Rough processor cycles for its value.</summary>
    double Work { get; }
}
