using System.Globalization;
using PointMass.Tests.Calibration;

namespace PointMass.Bench;

/// <summary>The test suite's joint-distribution tests, at a length that shows much smaller biases.</summary>
internal static class CalibrateCommand
{
    /// <summary>Fails unless every sampler passes and every move with a fault is caught.</summary>
    public static int Run(string[] arguments)
    {
        int iterations = 3_000_000;
        if (arguments.Length > 0
            && !(int.TryParse(arguments[0], CultureInfo.InvariantCulture, out iterations) && iterations >= 10_000))
        {
            Console.Error.WriteLine("calibrate takes a number of iterations, 10000 or more.");
            return 2;
        }

        var tests = Array.ConvertAll(CalibrationCase.All, subject => new JointTest(subject, iterations));
        MarkdownTable.Start(
            $"Largest discrepancy in standard errors, {iterations:N0} iterations",
            ["Sampler", .. CalibrationCase.All.Select(subject => subject.Name), "Verdict"]);
        bool isAsExpected = true;
        foreach (var (name, sampler) in CalibrationCase.Samplers)
        {
            isAsExpected &= Passes(name, test => test.Score(sampler, iterations));
        }

        foreach (var fault in Enum.GetValues<Fault>())
        {
            isAsExpected &= Passes($"test move, fault {fault}", test => test.Score(fault, iterations)) == (fault == Fault.None);
        }

        return isAsExpected ? 0 : 1;

        bool Passes(string name, Func<JointTest, double> score)
        {
            double[] scores = [.. tests.Select(score)];
            bool passes = Array.TrueForAll(scores, each => each < JointTest.Limit);
            MarkdownTable.Row([name, .. scores.Select(MarkdownTable.Rounded), passes ? "passes" : "fails"]);
            return passes;
        }
    }
}
