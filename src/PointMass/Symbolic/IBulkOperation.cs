namespace PointMass.Symbolic;

/// <summary>
/// A function of many slots that brings its own value and gradient, such as a sum over the paths of hidden Markov models. It
/// takes one place in an <see cref="OperationGraph"/>. Immutable.
/// </summary>
internal interface IBulkOperation
{
    /// <summary>The slots that it reads.</summary>
    int[] Inputs { get; }

    /// <summary>Rough processor cycles for its value.</summary>
    double Work { get; }

    IBulkEvaluator CreateEvaluator();
}

/// <summary>An <see cref="IBulkOperation"/> with scratch space. Not thread-safe, and it allocates nothing as it runs.</summary>
internal interface IBulkEvaluator
{
    double Value(double[] values);

    /// <summary>
    /// Adds <paramref name="weight"/> times its derivative by each input to that slot's adjoint. It follows a call of
    /// <see cref="Value"/> on the same values.
    /// </summary>
    void AddGradient(double[] values, double weight, double[] adjoints);
}
