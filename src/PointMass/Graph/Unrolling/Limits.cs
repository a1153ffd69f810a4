namespace PointMass.Graph;

/// <summary>The sizes beyond which a model is refused before it can exhaust time or memory.</summary>
internal static class Limits
{
    /// <summary>Scalar nodes, and also passes through loops.</summary>
    public const int Nodes = 20_000_000;

    public const string NodesText = "a model may have at most 20,000,000 nodes";

    /// <summary>Elements that one array operation handles.</summary>
    public const int Operation = 5_000_000;

    /// <summary>Elements that all array operations handle together, and also links from nodes to their parents.</summary>
    public const int Work = 50_000_000;

    /// <summary>
    /// The rows of a dense matrix that is inverted or decomposed, and the elements of a larger sparse one's factor.
    /// </summary>
    public const int DenseRows = 1000, SparseFactor = 2_000_000;

    public const string MatrixText =
        "the limit is 1,000, or more for a sparse precision whose factor has at most 2,000,000 elements";

    public const string WorkText = "the model's array operations are too large: the limit is 5,000,000 elements in one, "
        + "and 50,000,000 in all";

    public const string WorkAdvice = "Write a running sum as a recursion, such as S[t] <- S[t - 1] + x[t].";
}
