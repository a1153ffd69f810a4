namespace PointMass.Symbolic;

/// <summary>The operations that every model is reduced to. <see cref="Arithmetic"/> defines their values.</summary>
internal enum Op : byte
{
    Constant,
    Variable,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Square,
    Sqrt,
    Abs,
    Min,
    Max,
    Floor,
    Exp,
    Log,

    /// <summary>Log, but hugely negative and finite at 0, so that <c>0 * FiniteLog(0)</c> is 0.</summary>
    FiniteLog,

    /// <summary>log(1 + x), with all its digits near 0.</summary>
    Log1p,
    Power,

    /// <summary>The log of the gamma function of a positive number; +infinity at 0 and below.</summary>
    LogGamma,

    /// <summary><c>LogGamma(x + 1)</c>, where x is usually a count.</summary>
    LogFactorial,

    /// <summary>The derivative of <see cref="LogGamma"/>; NaN at 0 and below.</summary>
    Digamma,

    /// <summary>The derivative of <see cref="Digamma"/>.</summary>
    Trigamma,
    LogAddExp,

    /// <summary>The log of the standard normal distribution function.</summary>
    LogPhi,

    /// <summary>The log of the standard normal probability between two numbers; -infinity if they are out of order.</summary>
    LogNormalMass,

    /// <summary>The standard normal quantile.</summary>
    Probit,

    /// <summary>1 or 0, as are the other comparisons.</summary>
    Less,
    LessOrEqual,
    Equal,

    /// <summary>The second argument where the first is not 0, else the third.</summary>
    Select,

    /// <summary>
    /// <see cref="Select"/> between two forms of one function: a careful one, and a plain one that can lose its digits.
    /// Derivatives, conjugacy and the tables of proposals all read the plain one.
    /// </summary>
    Refined,

    /// <summary>
    /// A constraint as a term of a log density: 0 where the argument (the slack) is at least 0, else -infinity.
    /// The search for starting values reads the slack to tell how far a state is from feasible.
    /// </summary>
    Require,

    /// <summary>A log density with NaN, +infinity and absurd magnitudes turned into -infinity.</summary>
    Possible,

    /// <summary>Its argument, but 0 for NaN: what <c>0 * infinity</c> adds to a derivative.</summary>
    ZeroIfNaN,

    /// <summary>
    /// Of the call of a <see cref="MatrixFunction"/> in the first argument, the result that the second numbers. The call writes
    /// it.
    /// </summary>
    Result,

    /// <summary>A <see cref="ScalarFunction"/>, evaluated one lane at a time.</summary>
    Call,

    /// <summary>An <see cref="IFusedOperation"/>. Only an <see cref="OperationGraph"/> has these, and no expression.</summary>
    Fused,
}
