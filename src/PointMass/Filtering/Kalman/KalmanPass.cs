using PointMass.Distributions;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>A step in terms of one linear combination of the states. Numbers are places among the values.</summary>
/// <param name="Step">The step.</param>
/// <param name="Offset">Of the combination.</param>
/// <param name="Registers">Those that it reads.</param>
/// <param name="Weights">Theirs.</param>
internal sealed record LinearStep(Step Step, int Offset, int[] Registers, int[] Weights)
{
    /// <summary>Of the normal noise about the combination; -1 for none.</summary>
    public int Precision { get; init; } = -1;

    /// <summary>The register that it writes, or those that it records.</summary>
    public int[] Targets { get; init; } = [];

    /// <summary>For an observation that reads no state: its log density, and then its law's arguments.</summary>
    public int[]? Fixed { get; init; }

    /// <summary>For any other that is not normal: the same, from the combination in the cloud's row of normals.</summary>
    public RowFormula? Formula { get; init; }
}

/// <summary>
/// The filter of states that are linear and normal. With normal or log-normal data it is Kalman's, and exact. An observation of
/// any other law may read one combination of the states, whose mean and variance are then updated by quadrature: assumed density
/// filtering, which is approximate.
/// </summary>
internal sealed class KalmanPass : IPassFilter
{
    private const double WorkOfStep = 150, WorkOfQuadrature = 3e4;

    private KalmanPass(Pass pass, LinearStep[] steps) => (Pass, Steps) = (pass, steps);

    public Pass Pass { get; }

    public LinearStep[] Steps { get; }

    public bool IsExact => Array.TrueForAll(Steps, step => step.Formula is null);

    public double Work => Steps.Sum(own => WorkOfStep + (own.Formula is null ? 0 : WorkOfQuadrature)
        + (Pass.Width * (own.Registers.Length + (own.Step.Kind == StepKind.Observe ? Pass.Width / 2.0 : 4)))
        + (Math.Pow(own.Targets.Length, 3) / 2));

    /// <summary>Null if the pass is not of that kind.</summary>
    public static KalmanPass? TryFor(Pass pass, FilterPlan plan, Inputs inputs, RowFormulas formulas)
    {
        var (carried, known) = (plan.Carried, new Dictionary<Expr, Affine?>());
        var combinations = new List<Affine>();
        foreach (var step in pass.Steps)
        {
            if (CombinationOf(step) is not { } combination)
            {
                return null;
            }

            combinations.Add(combination);
        }

        return new KalmanPass(pass, [.. pass.Steps.Zip(combinations, Compile)]);

        bool IsNormal(Step step) => (step.Law is NormalLaw || (step.Law is LogNormalLaw && step.Kind == StepKind.Observe))
            && !carried.Varies(step.Arguments[1]) && Affine.Of(step.Arguments[0], carried, known) is not null;

        Affine? CombinationOf(Step step) =>
            step.Kind == StepKind.Compute || IsNormal(step) ? Affine.Of(step.Arguments[0], carried, known)
            : step.Kind == StepKind.Draw ? null
            : step.Kind == StepKind.Record ? new(0, [])
            : LinearParts(step) is var parts && parts.DistinctBy(part => new Tape(part)).Count() > 1 ? null
            : Affine.Of(parts.FirstOrDefault() ?? 0, carried, known);

        // The largest parts of an observation's arguments that are linear in the states.
        HashSet<Expr> LinearParts(Step step)
        {
            HashSet<Expr> parts = [], seen = [];
            for (var open = new Stack<Expr>(step.Arguments); open.TryPop(out var part);)
            {
                if (carried.Varies(part) && seen.Add(part) && !(Affine.Of(part, carried, known) is not null && parts.Add(part)))
                {
                    Array.ForEach(part.Arguments, open.Push);
                }
            }

            return parts;
        }

        LinearStep Compile(Step step, Affine combination)
        {
            var linear = new LinearStep(
                step, inputs.PlaceOf(combination.Offset), [.. combination.Weights.Keys.Select(plan.RegisterOf)],
                [.. combination.Weights.Values.Select(inputs.PlaceOf)])
            {
                Precision = IsNormal(step) ? inputs.PlaceOf(step.Arguments[1]) : -1,
                Targets = step.Kind == StepKind.Record ? Array.ConvertAll(step.Arguments, node => plan.RegisterOf(node.Index))
                    : step.Kind == StepKind.Observe ? []
                    : [plan.RegisterOf(step.Node)],
            };
            if (step.Kind != StepKind.Observe || IsNormal(step))
            {
                return linear;
            }

            var parts = LinearParts(step);
            var arguments = Array.ConvertAll(step.Arguments, argument => InTermsOf(parts, argument));
            Expr[] outputs = [Expr.Possible(step.Law!.LogDensity(step.Value, arguments)), .. arguments];
            int[] rows = [Cloud.Logs, .. Enumerable.Range(Cloud.FirstRegister, arguments.Length)];
            return parts.Count == 0
                ? linear with { Fixed = Array.ConvertAll(outputs, inputs.PlaceOf) }
                : linear with { Formula = formulas.Of([.. rows.Zip(outputs)]) };
        }

        Expr InTermsOf(HashSet<Expr> parts, Expr expr) => parts.Contains(expr) ? Cloud.Variable(Cloud.Normals)
            : carried.Varies(expr) ? expr.With(Array.ConvertAll(expr.Arguments, part => InTermsOf(parts, part)))
            : expr;
    }

    public void Run(FilterRoom room, PassRecord record) => new KalmanRun(this, room, record).Run();
}
