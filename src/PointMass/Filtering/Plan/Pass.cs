using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Filtering;

internal enum StepKind
{
    /// <summary>Draws a state from its law.</summary>
    Draw,

    /// <summary>Computes the next value of a recursion.</summary>
    Compute,

    /// <summary>Forecasts an observation, and then takes it in.</summary>
    Observe,

    /// <summary>Notes the joint law of the nodes in its arguments, at the end of a time.</summary>
    Record,
}

/// <summary>One step of a filter. Its arguments read parameters and the nodes that earlier steps gave values.</summary>
/// <param name="Kind">What it does.</param>
/// <param name="Node">The node that it gives a value, or observes.</param>
/// <param name="Law">That node's.</param>
/// <param name="Arguments">The law's, or the node's definition.</param>
/// <param name="Time">The time that needs it.</param>
/// <param name="Output">An observation's place in a <see cref="PassRecord"/>.</param>
internal sealed record Step(StepKind Kind, int Node, Law? Law, Expr[] Arguments, int Time, int Output = -1)
{
    /// <summary>What was observed.</summary>
    public double Value { get; init; } = double.NaN;

    /// <summary>The place of each node that it records.</summary>
    public int[] Places { get; init; } = [];

    /// <summary>Its time's number within the pass, from 0.</summary>
    public int Stage { get; set; }

    /// <summary>The registers that no later step reads.</summary>
    public List<int> Released { get; } = [];
}

/// <summary>The steps of states that are independent of all others given the parameters, such as one site of a panel.</summary>
/// <param name="Steps">In order.</param>
/// <param name="Width">The most values that it carries at once, each in a register.</param>
internal sealed record Pass(Step[] Steps, int Width)
{
    public int Stages => Steps[^1].Stage + 1;
}

/// <summary>The model has no filter.</summary>
/// <param name="cause">Why not, as a clause.</param>
internal sealed class NoFilterException(string cause) : Exception(cause);
