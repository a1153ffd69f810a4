using PointMass.Distributions;
using PointMass.Inference;
using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>A step with the vector code that a particle filter runs for it.</summary>
/// <param name="Step">The step.</param>
/// <param name="Formula">Writes its law's arguments, and its node's value or log density where it can. May be null.</param>
/// <param name="IsFormula">Whether the formula makes a draw from standard noise.</param>
internal sealed record ParticleStep(Step Step, RowFormula? Formula, bool IsFormula = false)
{
    /// <summary>Null if the fit did not keep its node.</summary>
    public Smoothed? Target { get; init; }

    /// <summary>Made when the step is first guided.</summary>
    public RowFormula? Proposal { get; set; }
}

/// <summary>The particle filter of a pass. It takes any model that can be simulated forwards.</summary>
internal sealed class ParticlePass : IPassFilter
{
    // Rough processor cycles for a particle: at any step, and to draw from a law one at a time.
    private const double WorkOfStep = 8, WorkOfDraw = 120, WorkOfTruncatedDraw = 600;

    private readonly RowFormulas formulas;

    public ParticlePass(Pass pass, RowFormulas formulas, Func<int, Smoothed?> smoothed)
    {
        (Pass, this.formulas, FirstArgument) = (pass, formulas, Cloud.FirstRegister + pass.Width);
        Steps = Array.ConvertAll(pass.Steps, step =>
            Compile(step) with { Target = step.Kind is StepKind.Draw or StepKind.Compute ? smoothed(step.Node) : null });
        Rows = FirstArgument + pass.Steps.Max(step => step.Law is null ? 0 : step.Arguments.Length);
        Effort = new Effort(pass.Stages);
    }

    public Pass Pass { get; }

    public ParticleStep[] Steps { get; }

    /// <summary>The row of a law's first argument.</summary>
    public int FirstArgument { get; }

    public int Rows { get; }

    /// <summary>Null until some stage is guided.</summary>
    public RowFormula? Correction { get; private set; }

    /// <summary>Not to be set while any thread runs the filter. It may add inputs.</summary>
    public Effort Effort
    {
        get;
        set
        {
            field = value;
            foreach (var own in Steps.Where(own => own.Step.Kind == StepKind.Draw && value.IsGuided[own.Step.Stage]))
            {
                own.Proposal ??= own.Target is { Sd: > 0 } || (own.Target is not null && own.Step.Law!.IsDiscrete)
                    ? Guide.Proposal(own.Step, own.Target, formulas)
                    : null;
                Correction ??= Guide.Correction(formulas);
            }
        }
    }

    public double Work => WorkWith(Effort);

    public double WorkWith(Effort effort) => Steps.Sum(own => effort.Particles[own.Step.Stage]
        * (WorkOfStep + (Pass.Width / 2.0) + ((own.Formula?.Routine.Cost ?? 0) * (effort.IsGuided[own.Step.Stage] ? 3 : 1))
            + (own.Step.Kind != StepKind.Draw || own.IsFormula ? 0
                : own.Step.Law is TruncatedLaw ? WorkOfTruncatedDraw
                : WorkOfDraw)));

    public int RowOf(int node) => formulas.RowOf(node);

    public void Run(FilterRoom room, PassRecord record) => new ParticleRun(this, room, record).Run();

    private ParticleStep Compile(Step step)
    {
        List<(int, Expr)> arguments = [.. step.Arguments.Select((argument, i) => (FirstArgument + i, argument))];
        if (step.Kind != StepKind.Draw)
        {
            return new(step, step.Kind switch
            {
                StepKind.Record => null,
                StepKind.Compute => formulas.Of((RowOf(step.Node), step.Arguments[0])),
                _ => formulas.Of([(Cloud.Logs, Expr.Possible(step.Law!.LogDensity(step.Value, step.Arguments))), .. arguments]),
            });
        }

        var noise = NoiseFormula.Of(step.Law, step.Arguments, Cloud.Variable(Cloud.Normals), Cloud.Variable(Cloud.Uniforms));
        return noise is null
            ? new(step, arguments is [] ? null : formulas.Of(arguments))
            : new(step, formulas.Of([(RowOf(step.Node), noise.Draw + noise.Validity), .. arguments]), IsFormula: true);
    }
}
