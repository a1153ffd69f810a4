namespace PointMass.Symbolic;

/// <summary>Several scalar operations of an <see cref="OperationGraph"/> that now take one place in it. Immutable.</summary>
internal interface IFusedOperation
{
    /// <summary>The slots that it reads.</summary>
    int[] Operands { get; }

    /// <summary>Its value, as an expression over those.</summary>
    Expr Definition { get; }
}
