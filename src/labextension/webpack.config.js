// The default ids depend on the folder of the build, and then the committed assets could not be compared.
module.exports = { optimization: { moduleIds: "natural" } };
