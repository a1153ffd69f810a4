using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// How a guided filter proposes a state: from its own law's mean and variance, tilted by what the guide knows of the later data.
/// The proposal is a formula of standard noise with a closed density, so a whole vector of particles is drawn at once.
/// </summary>
/// <param name="Kind">Which formula: one of the functions here.</param>
/// <param name="Own">The state's variable. In <paramref name="Subject"/> it is the state, and elsewhere the draw.</param>
/// <param name="Value">The state from the draw. For a level, the draw is its innovation.</param>
/// <param name="Subject">The draw from the state.</param>
/// <param name="Moments">Of the draw.</param>
/// <param name="Lower">The least draw.</param>
/// <param name="Upper">The greatest draw.</param>
/// <param name="LogDensity">Of the draw.</param>
internal sealed record GuidedDraw(
    ScalarFunction Kind, Expr Own, Expr Value, Expr Subject, LawMoments Moments, Expr Lower, Expr Upper, Expr LogDensity)
{
    // The logistic law of this scale is closest to the standard normal, and its heavier tails keep the weights bounded.
    private const double LogisticScale = 0.57;

    private const double LeastBend = 0.1, MostBend = 0.45, RootOfTwoPi = 2.5066282746310002;

    private static readonly ScalarFunction Count = Named("count"), Normal = Named("normal"), Unbounded = Named("unbounded"),
        Positive = Named("positive"), Bounded = Named("bounded");

    public bool IsCount => Kind == Count;

    public bool IsNormal => Kind == Normal;

    /// <summary>The state if the draw is at its mean.</summary>
    public Expr Centre => AtDraw(Value, Moments.Mean);

    /// <summary>The derivative there of the state by the draw.</summary>
    public Expr Slope => Value.Op == Op.Variable ? 1 : AtDraw(Derivative.Gradient(Value)[Own.Index], Moments.Mean);

    /// <summary>Null if the state's law has no <see cref="LawMoments"/>.</summary>
    public static GuidedDraw? Of(FactorGraph graph, StateTransition transition)
    {
        var (slot, law, arguments, value, _) = transition;
        if (law is null || LawMoments.Of(law, arguments) is not { } moments)
        {
            return null;
        }

        var (own, (lower, upper)) = (Expr.Variable(slot), law.Support(arguments));
        var kind = law.IsDiscrete ? Count : Interval.Between(lower, upper) switch
        {
            { Lower: null } => law is NormalLaw ? Normal : Unbounded,
            { Upper: null } => Positive,
            _ => Bounded,
        };
        var subject = graph.Rewriting.Inliner.Inline(Expr.Variable(graph.UnknownAt(slot)!.Node));
        return new GuidedDraw(kind, own, value, subject, moments, lower, upper, law.LogDensity(own, arguments));
    }

    /// <summary>The reverse of <see cref="ToCall"/>, also for the template of a family of such calls.</summary>
    public static GuidedDraw FromCall(Expr call)
    {
        var parts = call.Arguments;
        return new(
            call.Function!, parts[0], parts[1], parts[2], new LawMoments(parts[3], parts[4]), parts[5], parts[6], parts[7]);
    }

    /// <summary>All its parts as one expression, so that draws can be sorted into families as factors are.</summary>
    public Expr ToCall() => Expr.Call(Kind, Own, Value, Subject, Moments.Mean, Moments.Variance, Lower, Upper, LogDensity);

    /// <summary>The state, and the log ratio of its own density to the proposal's.</summary>
    /// <param name="noise">Uniform for a count, and otherwise standard normal.</param>
    /// <param name="given">A state to score instead of drawing one, or NaN.</param>
    /// <param name="pull">The guide's log weight for a state x is <c>pull * x - curvature * x^2 / 2</c>.</param>
    /// <param name="curvature">Not negative.</param>
    public (Expr State, Expr LogWeight) Propose(Expr noise, Expr given, Expr pull, Expr curvature)
    {
        if (Value.Op != Op.Variable)
        {
            var slope = Slope;
            (pull, curvature) =
                (slope * (pull - (curvature * (Centre - (slope * Moments.Mean)))), Expr.Square(slope) * curvature);
        }

        var isGiven = Expr.Equal(given, given);
        Expr Chosen(Expr drawn) => Expr.Select(isGiven, AtDraw(Subject, given), drawn);
        var shrinkage = 1 / (1 + (Moments.Variance * curvature));
        var tilted = new LawMoments(shrinkage * (Moments.Mean + (Moments.Variance * pull)), shrinkage * Moments.Variance);
        var (draw, logChance) =
            Kind == Count ? DrawCount(tilted, Logit(noise), Chosen)
            : Kind == Normal ? DrawNormal(tilted, noise, Chosen)
            : Kind == Unbounded ? DrawFree(Interval.WholeLine, new(tilted.Mean, Expr.Sqrt(tilted.Variance)), noise, Chosen)
            : Kind == Positive ? DrawFree(new(Lower, null), TiltedGamma(pull, curvature), noise, Chosen)
            : DrawFree(new(Lower, Upper), MatchedBeta(tilted), noise, Chosen);
        return (Expr.Select(isGiven, given, AtDraw(Value, draw)), AtDraw(LogDensity, draw) - logChance);
    }

    private static ScalarFunction Named(string name) => new(name, _ => double.NaN);

    private static Expr Logit(Expr uniform) => Expr.Log(uniform / (1 - uniform));

    private static (Expr Draw, Expr LogChance) DrawNormal(LawMoments tilted, Expr noise, Func<Expr, Expr> chosen)
    {
        var draw = chosen(tilted.Mean + (Expr.Sqrt(tilted.Variance) * noise));
        return (draw, NormalLaw.Instance.LogDensity(draw, [tilted.Mean, 1 / tilted.Variance]));
    }

    /// <summary>
    /// A draw on the unconstrained scale from Johnson's law, the hyperbolic sine of a normal. Its tails keep the weights bounded,
    /// and are the heavier the wider the law is on that scale, since it is then further from normal.
    /// </summary>
    private static (Expr Draw, Expr LogChance) DrawFree(Interval support, LocationScale law, Expr noise, Func<Expr, Expr> chosen)
    {
        var bend = support.Lower is null ? MostBend : Expr.Min(LeastBend + (0.4 * law.Scale), MostBend);
        Expr unit = law.Scale / bend, growth = Expr.Exp(bend * noise);
        var draw = chosen(support.FromFree(law.Location + (0.5 * unit * (growth - (1 / growth)))).Value);
        Expr sine = Expr.Abs(support.ToFree(draw) - law.Location) / unit, cosine = Expr.Sqrt(1 + Expr.Square(sine));
        var score = Expr.Log(sine + cosine) / bend;
        return (draw, (-0.5 * Expr.Square(score)) - Expr.Log(RootOfTwoPi * law.Scale * cosine * support.JacobianAt(draw)));
    }

    private Expr AtDraw(Expr part, Expr draw) => part.Substitute(variable => variable == Own.Index ? draw : null);

    /// <summary>A rounded logistic draw. What falls beyond a bound goes to the bound.</summary>
    private (Expr Draw, Expr LogChance) DrawCount(LawMoments tilted, Expr noise, Func<Expr, Expr> chosen)
    {
        // A rare event needs a little more than its variance, or a rounded draw would all but never give it.
        var scale = 0.02 + (LogisticScale * Expr.Sqrt(tilted.Variance + Expr.Min(0.02, 4 * tilted.Variance)));
        var draw = chosen(Expr.Min(Expr.Max(Expr.Floor(tilted.Mean + (scale * noise) + 0.5), Lower), Upper));

        // The odds of falling above each end of the draw's cell.
        Expr rate = 1 / scale, ofStart = Expr.Exp(rate * (tilted.Mean - draw + 0.5));
        var ofEnd = Expr.Select(Expr.Less(draw, Upper), Expr.Exp(rate * (tilted.Mean - draw - 0.5)), 0);
        var isAboveLeast = Expr.Less(Lower, draw);
        return (draw, Expr.Log(
            Expr.Select(isAboveLeast, ofStart - ofEnd, 1) / ((1 + ofEnd) * Expr.Select(isAboveLeast, 1 + ofStart, 1))));
    }

    /// <summary>The gamma law of the same moments, times the guide, and then the gamma law with that product's peak.</summary>
    private LocationScale TiltedGamma(Expr pull, Expr curvature)
    {
        Expr rate = (Moments.Mean - Lower) / Moments.Variance, shape = rate * (Moments.Mean - Lower);
        Expr fall = rate - pull + (curvature * Lower), root = Expr.Sqrt(Expr.Square(fall) + (4 * curvature * shape));
        var peak = Expr.Select(Expr.Less(0, fall), 2 * shape / (fall + root), (root - fall) / (2 * curvature));
        var sharpness = shape + (curvature * Expr.Square(peak));
        return LocationScale.Of(LogOfGammaLaw.Instance, [sharpness, sharpness / peak])!;
    }

    private LocationScale MatchedBeta(LawMoments tilted)
    {
        Expr width = Upper - Lower, before = (Moments.Mean - Lower) / width;
        var share = Expr.Min(Expr.Max((tilted.Mean - Lower) / width, 1e-3 * before), 1 - (1e-3 * (1 - before)));
        var size = Expr.Max((share * (1 - share) * Expr.Square(width) / tilted.Variance) - 1, 1 / Expr.Min(share, 1 - share));
        return LocationScale.Of(LogitOfBetaLaw.Instance, [size * share, size * (1 - share)])!;
    }
}
