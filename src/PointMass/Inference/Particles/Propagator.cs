using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>
/// Fills a slot of every particle, for the transitions of one form. A law that is a formula of standard noise is drawn a vector
/// at a time. For any other, the arguments are, and the law then draws for each particle. A failed draw gets no weight.
/// </summary>
internal sealed class Propagator
{
    private const int LogWeight = 0, Uniform = 1;

    private readonly Law? law;
    private readonly ParticleCloud cloud;
    private readonly ParticleWeights weights;
    private readonly NoiseSource noise;
    private readonly AlignedBuffer<double>[] argumentRows = [];
    private readonly double[] arguments = [];
    private readonly LaneRoutine? argumentRoutine;
    private readonly LaneRoutine valueRoutine;
    private readonly bool isFormula, needsUniforms;

    public Propagator(
        LaneForm form, Law? law, ParticleCloud cloud, ParticleWeights weights, NoiseSource noise, RoutineCache cache)
    {
        (this.law, this.cloud, this.weights, this.noise) = (law, cloud, weights, noise);
        var parts = form.Family.Template.Arguments;
        var (own, value, lawArguments) = (parts[0], parts[1], parts[2..]);
        Expr validity = 0;
        if (NoiseFormula.Of(law, lawArguments, normal: own, form.Extra(Uniform)) is { } formula)
        {
            (isFormula, validity, value) =
                (true, formula.Validity, value.Substitute(leaf => leaf == own.Index ? formula.Draw : null));
            needsUniforms = formula.Draw.Uses(form.Extra(Uniform).Index);
        }
        else if (lawArguments.Length > 0)
        {
            (arguments, argumentRows) =
                (new double[lawArguments.Length], Array.ConvertAll(lawArguments, _ => new AlignedBuffer<double>(cloud.Count)));
            argumentRoutine = new LaneRoutine(form, lawArguments, extras: 0, cloud.Count, cache);
            for (int i = 0; i < argumentRows.Length; i++)
            {
                argumentRoutine.SetOutput(i, argumentRows[i].AddressOf(0));
            }
        }

        // Zero times a draw is NaN unless the draw is finite. A stored node may be anything that its factors accept.
        var logWeight = law is null ? form.Extra(LogWeight) : form.Extra(LogWeight) + Expr.Possible(validity + (0 * value));
        valueRoutine = new LaneRoutine(form, [value, logWeight], extras: 2, cloud.Count, cache);
        valueRoutine.SetExtra(LogWeight, weights.AddressOfLogs);
        valueRoutine.SetExtra(Uniform, noise.AddressOfUniforms);
        valueRoutine.SetOutput(1, weights.AddressOfLogs);
        Work = valueRoutine.Work + (argumentRoutine?.Work ?? 0) + (cloud.Count * (law is null ? 0 : isFormula ? 8 : 150));
    }

    public double Work { get; }

    public void Prepare(double[] values)
    {
        argumentRoutine?.Prepare(values);
        valueRoutine.Prepare(values);
    }

    /// <summary>With a first particle of 1, particle 0 takes the chain's value of a state, and keeps its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int slot, int position, double[] values, int first, RandomStream random)
    {
        nint address = cloud.Open(slot);
        var row = cloud.AsDrawn(slot);
        if (isFormula)
        {
            noise.WriteNormals(address);
        }
        else if (law is not null)
        {
            DrawEach(row, position, values, first, random);
        }

        if (needsUniforms)
        {
            noise.NextUniforms();
        }

        double ofReference = weights.Logs[0];
        valueRoutine.SetOutput(0, address);
        cloud.Evaluate(valueRoutine, position, values);
        if (first > 0)
        {
            (row[0], weights.Logs[0]) = (law is null ? row[0] : values[slot], ofReference);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawEach(Span<double> row, int position, double[] values, int first, RandomStream random)
    {
        if (argumentRoutine is not null)
        {
            cloud.Evaluate(argumentRoutine, position, values);
        }

        for (int particle = first; particle < row.Length; particle++)
        {
            for (int i = 0; i < arguments.Length; i++)
            {
                arguments[i] = argumentRows[i][particle];
            }

            row[particle] = law!.Draw(random, arguments);
        }
    }
}
