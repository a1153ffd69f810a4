using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Two rates of which the data say little but their product, as of the last survival and detection of a capture-recapture study.
/// The posterior then lies along a curve, which no metric can follow. With the product as a coordinate it is straight.
/// </summary>
/// <param name="Follower">The rate whose coordinate is the product. Its prior is fixed, so it has no centring to lose.</param>
/// <param name="Partner">The other.</param>
/// <param name="Exponent">The partner's power in the product.</param>
/// <param name="Width">The standard deviation of the product's log.</param>
internal sealed record Ridge(Rate Follower, Rate Partner, double Exponent, double Width)
{
    /// <summary>The unknowns whose coordinates it gives.</summary>
    public int[] Slots => IsShared ? [Follower.Slot, Partner.Slot] : [Follower.Slot];

    /// <summary>
    /// Whether the partner's coordinate is its share of the product's log. Neither of two probabilities can be less than their
    /// product, and that wall is then out of reach.
    /// </summary>
    private bool IsShared => Partner is { IsProbability: true, HasFixedPrior: true } && Follower.IsProbability && Exponent > 0;

    /// <summary>
    /// A form for each of <see cref="Slots"/>. A value reads the coordinates in those slots, and the values of other unknowns.
    /// </summary>
    public CoordinateForm[] Forms() => IsShared ? SharedForms() : [Follower.IsProbability ? FormBelowOne() : PlainForm()];

    private Expr Product => Expr.Variable(Follower.Slot);

    private Expr LogOfFollower => Expr.Log(Follower.Value);

    private Expr LogOfPartner => Exponent * Expr.Log(Partner.Value);

    private static CoordinateForm FormOf(Rate rate, Expr logRate, Expr logJacobian, Expr inverse)
    {
        var solved = rate.Solve(logRate)!.Value;
        return new CoordinateForm(solved.Value, solved.LogJacobian + logJacobian, inverse);
    }

    private CoordinateForm PlainForm() => FormOf(Follower, Product - LogOfPartner, 0, LogOfFollower + LogOfPartner);

    /// <summary>The same, but that within a few widths of 1 the follower only nears it, as it would on the logit scale.</summary>
    private CoordinateForm FormBelowOne()
    {
        var excess = (Product - LogOfPartner) / Width;
        var softened = -Width * Expr.LogAddExp(-excess, 0);
        var back = LogOfFollower - (Width * Expr.Log(1 - Expr.Exp(LogOfFollower / Width)));
        return FormOf(Follower, softened, -Expr.LogAddExp(excess, 0), back + LogOfPartner);
    }

    /// <summary>The coordinates are the log of minus the product's log, and the logit of the partner's share of it.</summary>
    private CoordinateForm[] SharedForms()
    {
        var (total, logit) = (Expr.Exp(Product), Expr.Variable(Partner.Slot));
        Expr ofPartner = total / (1 + Expr.Exp(-logit)), ofFollower = total / (1 + Expr.Exp(logit));
        return
        [
            FormOf(Follower, -ofFollower, Expr.Log(ofFollower), Expr.Log(-(LogOfFollower + LogOfPartner))),
            FormOf(Partner, -ofPartner / Exponent, Expr.Log(ofPartner), Expr.Log(LogOfPartner / LogOfFollower)),
        ];
    }
}
