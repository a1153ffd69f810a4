using CsCheck;
using PointMass.Runs;

namespace PointMass.Tests.Runs;

public sealed class GroupTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Folders_keep_plain_names_and_number_the_doubtful_ones() => Assert.Equal(
        ["Parus_major", "2.north", "3.North", "___x", "5.con", "6.Lpt1", "_rf", "8.a_b", "9.a_b", "10.Mühle", "_", "__HOME_"],
        GroupFolders.For(
            ["Parus major", "north", "North", "../x", "con", "Lpt1", "-rf", "a b", "a_b", "Mühle", "", "\"$HOME\""]));

    [Fact]
    public void Any_names_give_distinct_folders_inside_the_set() =>
        Gen.OneOf(Gen.String["aA1._-/\\ :"].Where(name => name.Length < 60), Gen.String[0, 300]).Array[1, 40].Sample(names =>
        {
            string[] folders = GroupFolders.For(names);
            Assert.Distinct(folders, StringComparer.OrdinalIgnoreCase);
            Assert.All(folders, folder => Assert.Matches(@"^(\d+\.)?[\p{L}\p{Nd}_][\p{L}\p{Nd}_-]{0,47}\z", folder));
        }, seed: "0000000000001", threads: 1);

    [Fact]
    public void Every_table_with_the_column_is_split_and_all_else_is_shared()
    {
        ModelData data = ModelData.Load(
            scratch.Write("counts.csv", "site;y\nb;1,5\nEND;2\nb;3\n"),
            scratch.Write("sites.json", """{"sites": [{"Site": "END", "area": 7}, {"Site": "b", "area": 8}], "k": 2}"""),
            scratch.Write("weather.csv", "rain\n4\n5\n")).WithAssignment("first=c(y)");

        IReadOnlyDictionary<string, ModelData> groups = data.SplitBy("site");
        Assert.Equal(["b", "END"], groups.Keys);
        Assert.Equal([1.5, 3, 8, 2, 4, 5, 1.5, 3], ValuesOfCopy(groups["b"]));
        Assert.Equal([2, 7, 2, 4, 5, 2], ValuesOfCopy(groups["END"]));
    }

    [Theory]
    [InlineData("site,y\na,1\n,2\n", "data.csv:3: column 'site' is empty")]
    [InlineData("place,y\na,1\n", "no column 'site' to divide them by. Their columns are place, y.")]
    public void Data_that_cannot_be_split_are_refused(string table, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => ModelData.Load(scratch.Write("data.csv", table)).SplitBy("site")).Message);

    /// <summary>What the model would see in the files that a run keeps.</summary>
    private static double[] ValuesOfCopy(ModelData data)
    {
        var copies = data.Inputs.AsFiles().Select(file => new InputFile(file.File, file.Bytes));
        var catalog = new DataInputs([.. copies], [], data.Inputs.Assignments).ToCatalog();
        return [.. ((string[])["y", "area", "k", "rain", "first"]).SelectMany(name => catalog.Find(name)!.Values)];
    }
}
