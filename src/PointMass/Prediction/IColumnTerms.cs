namespace PointMass.Prediction;

/// <summary>Terms of some derived columns that are not expressions over nodes.</summary>
internal interface IColumnTerms
{
    /// <summary>The nodes that they read.</summary>
    IEnumerable<int> Inputs { get; }

    /// <summary>A function, for one thread, that takes the nodes' values and adds the terms to the columns' values.</summary>
    Action<double[], Memory<double>> CreateAdder();
}
