from mofalr.ui.pages.learn import show

show()
