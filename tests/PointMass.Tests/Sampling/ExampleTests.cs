namespace PointMass.Tests.Sampling;

/// <summary>
/// Every example, from no starting values, against its reference: a dense grid, a closed form or a long JAGS run.
/// </summary>
public abstract class ExampleTests
{
    /// <summary>Half of the examples, so that two classes can run side by side.</summary>
    protected static TheoryData<string> Half(int which) =>
        [.. Directory.GetDirectories(Repository.PathOf("examples")).Select(folder => Path.GetFileName(folder))
            .Order().Where((_, i) => i % 2 == which)];

    protected static void Check(string example)
    {
        string folder = Repository.PathOf("examples", example);
        string[] known = [.. Reference.Of(example).Select(reference => reference.Name.Split('[')[0]).Distinct()];
        var options = new FitOptions { Chains = 2, Seed = 1, Threads = 1, Monitor = known };
        var fit = Model.Load(Path.Combine(folder, "model.bug"))
            .Fit(ModelData.Load(Directory.GetFiles(folder, "data.*")), options);
        Reference.AssertAgrees(fit, Reference.Of(example));
    }

    public sealed class First : ExampleTests
    {
        public static TheoryData<string> Examples => Half(0);

        [Theory]
        [MemberData(nameof(Examples))]
        public void The_default_sampler_agrees_with_the_reference(string example) => Check(example);
    }

    public sealed class Second : ExampleTests
    {
        public static TheoryData<string> Examples => Half(1);

        [Theory]
        [MemberData(nameof(Examples))]
        public void The_default_sampler_agrees_with_the_reference(string example) => Check(example);
    }
}
