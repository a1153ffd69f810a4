namespace PointMass.Sampling;

/// <summary>What warm-up has learned of the posterior's shape. It steers proposals only. States are indexed by slot.</summary>
/// <param name="Means">Of each unknown.</param>
/// <param name="Spreads">Its standard deviation, never 0.</param>
/// <param name="Lows">The low end of the range to cover.</param>
/// <param name="Highs">The high end.</param>
/// <param name="Unexplained">The share of its spread that is left when the parameters are known.</param>
/// <param name="ParameterMeans">Of the joint parameters, on their free scales.</param>
/// <param name="Covariance">Theirs, row after row; positive definite.</param>
/// <param name="Slopes">For each of them, every state's slope on it; empty where all are zero.</param>
internal sealed record Sketch(
    double[] Means, double[] Spreads, double[] Lows, double[] Highs, double[] Unexplained,
    double[] ParameterMeans, double[] Covariance, double[][] Slopes)
{
    public static Sketch Read(BinaryReader reader)
    {
        double[][] parts = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadNumbers())];
        return new Sketch(parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], parts[6], parts[7..]);
    }

    public void Write(BinaryWriter writer)
    {
        double[][] parts = [Means, Spreads, Lows, Highs, Unexplained, ParameterMeans, Covariance, .. Slopes];
        writer.Write(parts.Length);
        Array.ForEach(parts, writer.WriteNumbers);
    }
}
