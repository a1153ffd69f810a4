using MathNet.Numerics.LinearAlgebra;

namespace PointMass.Tests.Assessment;

/// <summary>
/// Named normal variables, each linear in earlier ones, conditioned by dense algebra. It knows nothing of time.
/// </summary>
internal sealed class JointNormal
{
    private const int MostNoises = 200;

    private readonly Dictionary<string, (double Mean, Vector<double> Loadings)> variables = [];

    public void Add(string name, double offset, double sd, params (string Name, double Weight)[] terms)
    {
        var loadings = Vector<double>.Build.Dense(MostNoises, i => i == variables.Count ? sd : 0);
        variables[name] = terms.Aggregate((Mean: offset, Loadings: loadings), (sum, term) =>
            (sum.Mean + (term.Weight * variables[term.Name].Mean), sum.Loadings + (term.Weight * variables[term.Name].Loadings)));
    }

    public MathNet.Numerics.Distributions.Normal Given(string name, IEnumerable<(string Name, double Value)> data)
    {
        var (known, (mean, loadings)) = (data.Where(datum => !double.IsNaN(datum.Value)).ToList(), variables[name]);
        if (known.Count > 0)
        {
            var rows = Matrix<double>.Build.DenseOfRowVectors(known.Select(datum => variables[datum.Name].Loadings));
            var gain = (rows * rows.Transpose()).Solve(rows * loadings);
            mean += gain * Vector<double>.Build.DenseOfEnumerable(
                known.Select(datum => datum.Value - variables[datum.Name].Mean));
            loadings -= gain * rows;
        }

        return new(mean, loadings.L2Norm());
    }

    public double LogDensity(IReadOnlyList<(string Name, double Value)> data) =>
        data.Select((datum, i) => double.IsNaN(datum.Value) ? 0 : Given(datum.Name, data.Take(i)).DensityLn(datum.Value)).Sum();
}
