using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Distributions;

/// <summary>
/// A law of one number, with JAGS's arguments. A law that takes vectors (dcat, dnormmix, dinterval) gets them one
/// after another in the same flat list. Instances are immutable.
/// </summary>
internal abstract class Law
{
    /// <summary>The BUGS name, such as <c>dnorm</c>.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it takes whole numbers only. Its density may assume that x is one.</summary>
    public virtual bool IsDiscrete => false;

    /// <summary>False if <see cref="Draw"/> never gives a number.</summary>
    public virtual bool CanBeDrawn => true;

    /// <summary>Whether its density has no finite integral, so that only data can make it a law.</summary>
    public virtual bool IsImproper => false;

    /// <summary>The positions of the arguments that must be whole numbers.</summary>
    public virtual ReadOnlySpan<int> CountArguments => [];

    /// <summary>
    /// The normalised log density, as a sum of simple terms so that the compiler can hoist each and recognise conjugacy.
    /// Outside the support, or with invalid arguments, it must be something that <see cref="Op.Possible"/> rejects.
    /// </summary>
    public abstract Expr LogDensity(Expr x, ReadOnlySpan<Expr> arguments);

    /// <summary>The same law by other arguments, if the way in which these are written would lose digits that it needs.</summary>
    /// <param name="arguments">As the model gives them.</param>
    /// <param name="unfold">Gives the definition of a deterministic node, and any other expression as it is.</param>
    public virtual (Law Law, Expr[] Arguments) Restate(Expr[] arguments, Func<Expr, Expr> unfold) => (this, arguments);

    /// <summary>The ends of the support: constant infinities where there is none.</summary>
    public abstract (Expr Lower, Expr Upper) Support(ReadOnlySpan<Expr> arguments);

    /// <summary>
    /// The log probability from one bound to another, ends included, in vector operations; null if the law has no such form.
    /// One of the bounds may be null, for none.
    /// </summary>
    public virtual Expr? LogMass(Expr? lower, Expr? upper, Expr[] arguments) => null;

    /// <summary>A draw, or NaN if the arguments are invalid. Never throws, hangs or allocates.</summary>
    public abstract double Draw(RandomStream random, ReadOnlySpan<double> arguments);

    /// <summary>P(X &lt;= x), or NaN if the arguments are invalid.</summary>
    public abstract double Cdf(double x, ReadOnlySpan<double> arguments);

    /// <summary>The logs of P(X &lt;= x) and P(X &gt; x). Truncation far out in a tail needs this overridden.</summary>
    public virtual LogTails Tails(double x, ReadOnlySpan<double> arguments) => LogTails.FromBelow(Math.Log(Cdf(x, arguments)));

    /// <summary>
    /// A value inside the support at which to start a search: the mean where it is typical (the median of a vague gamma
    /// law underflows), else a median or mode; whole for a discrete law. NaN if the arguments are invalid.
    /// </summary>
    public abstract double Centre(ReadOnlySpan<double> arguments);
}
