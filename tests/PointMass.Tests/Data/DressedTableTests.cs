using CsCheck;
using PointMass.Data;
using Xunit.Abstractions;

namespace PointMass.Tests.Data;

public sealed class DressedTableTests(ITestOutputHelper output)
{
    [Fact]
    public void A_clean_table_gives_its_values_and_no_fault_in_its_times()
    {
        var random = new PCG(stream: 1, seed: 16);
        for (int done = 0; done < 1000; done++)
        {
            var table = new DressedTable(random, isDressed: false);
            var data = Sample.Read(table.Text, "data.txt");
            Assert.True(table.Values.SequenceEqual(data.Find("y")?.Values ?? []), table.Text);
            Assert.True(data.Tables[0].Times is { } times && TimeOrder.FindFaults(times, []) is [], table.Text);
        }
    }

    [Fact]
    public void A_dressed_table_gives_the_same_values_or_names_a_line()
    {
        const int Count = 4000;
        var random = new PCG(stream: 2, seed: 16);
        var outcomes = Enumerable.Range(0, Count).Select(_ => new DressedTable(random, isDressed: true)).ToLookup(Outcome);
        output.WriteLine(string.Join(", ", outcomes.Select(outcome => $"{outcome.Key}: {outcome.Count()}")));
        Assert.Equal("", string.Join("\n\n", outcomes["silent"].Take(3).Select(table => table.Text)));

        // Refusing everything would keep the promise too.
        Assert.InRange(outcomes["same"].Count(), 0.9 * Count, Count);
    }

    private static string Outcome(DressedTable table)
    {
        try
        {
            var data = Sample.Read(table.Text, "data.txt");
            if (data.Find("y") is not { } found)
            {
                // The error for a missing name says which line was taken as the header.
                return "other header";
            }

            // A warning about something that was left out does not excuse a wrong row that was kept.
            return found.Values.SequenceEqual(table.Values) ? "same"
                : data.Tables[0].Layout.Doubts.Count > 0 ? "warned" : "silent";
        }
        catch (InputException refusal)
        {
            Assert.Matches(@"^data\.txt:\d+: ", refusal.Message);
            return "refused";
        }
    }
}
