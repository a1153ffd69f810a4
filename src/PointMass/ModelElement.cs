namespace PointMass;

/// <summary>What defines an element of a model.</summary>
public enum ElementKind
{
    /// <summary>Neither the model nor the data: it is a hole in an array.</summary>
    Undefined,

    /// <summary>The data alone.</summary>
    Constant,

    /// <summary>A statement with <c>&lt;-</c>.</summary>
    Deterministic,

    /// <summary>A law, and a value in the data.</summary>
    Observed,

    /// <summary>A law alone.</summary>
    Unknown,
}

/// <summary>One scalar of a model with its data.</summary>
public sealed class ModelElement
{
    internal ModelElement()
    {
    }

    /// <summary>Such as <c>x[3]</c>.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The same, but for a component of a vector with one law: then the vector, such as <c>p[1:3]</c>.</summary>
    public string Node { get; internal init; } = "";

    /// <summary>What defines it.</summary>
    public ElementKind Kind { get; internal init; }

    /// <summary>NaN if it depends on an unknown that was not drawn.</summary>
    public double Value { get; internal init; }

    /// <summary>Its term in the joint log density: 0 without a law, and NaN if a value that it needs is lacking.</summary>
    public double LogDensity { get; internal init; }

    /// <summary>The <see cref="Node"/>s that it reads, but for those that the data fix.</summary>
    public IReadOnlyList<string> Parents { get; internal init; } = [];
}
