// Runs one task and prints its figures:  node --expose-gc task.mjs MODULE TASK JSON
const [module, task, options] = process.argv.slice(2);
console.log(JSON.stringify(await (await import(`./${module}.mjs`))[task](JSON.parse(options ?? "{}"))));
